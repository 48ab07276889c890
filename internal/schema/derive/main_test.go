package main

import (
	"testing"

	"github.com/mefkit/mefkit/internal/testkit"
)

func TestTheTableIsUpToDate(t *testing.T) {
	if testkit.Must(derive(testkit.Shared(t, "xsd/iso19139.xsd"))) != testkit.Read(t, "../iso19139.table") {
		t.Error("run: go generate ./internal/schema")
	}
}
