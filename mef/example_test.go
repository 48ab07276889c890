package mef_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/mefkit/mefkit/mef"
)

func ExampleOpen() {
	archive, err := mef.Open(context.Background(), "../testdata/withermere.mef", mef.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	defer archive.Close()
	for _, entry := range archive.Entries() {
		record, err := entry.Load()
		if err != nil {
			fmt.Println(entry.Source(), err)
			continue
		}
		fmt.Printf("%s (%d attached)\n", record.Title(), len(record.Attachments))
	}
	// Output:
	// Withermere catchment surveys (1 attached)
	// Withermere river network (2 attached)
	// Template for a survey (0 attached)
	// Withermere river map service (0 attached)
	// Otter holts (1 attached)
}

func ExampleWriter() {
	document := mef.NewFile("weirs.xml", []byte(`<simpledc xmlns:dc="http://purl.org/dc/elements/1.1/">
		<dc:identifier>weirs</dc:identifier><dc:title>Weirs</dc:title></simpledc>`))
	record, err := mef.NewRecord("weirs.xml", document)
	if err != nil {
		log.Fatal(err)
	}
	var archive bytes.Buffer
	w := mef.NewWriter(&archive, mef.V2)
	if err := w.Write(record); err != nil {
		log.Fatal(err)
	}
	fmt.Println(record.Info.UUID, record.Info.Schema, w.Close())
	// Output: weirs dublin-core <nil>
}
