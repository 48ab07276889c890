// Package csw writes records as CSW 2.0.2 requests, for loading into any catalogue.
//
// Start with [NewSink]. The other direction needs nothing from here: mef.Open
// reads the records in CSW responses and Transactions.
package csw

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/mefkit/mefkit/convert"
	"github.com/mefkit/mefkit/internal/payload"
	"github.com/mefkit/mefkit/internal/safefile"
)

// Action is what a payload asks of a catalogue.
type Action string

// The actions.
const (
	Insert  Action = "insert"
	Update  Action = "update"
	Delete  Action = "delete"
	Harvest Action = "harvest" // asks the catalogue to fetch each record from a published folder
)

const defaultBatch = 100

// Options adjust [NewSink]. The zero value inserts, 100 records to a payload.
type Options struct {
	Action Action
	Batch  int // records in each payload of a folder

	// SourceURL is, for Harvest, the address of the folder that gemini.NewSink wrote from the same records.
	SourceURL string
}

// NewSink returns a sink that writes Transactions: a single one if the output is
// a stream or ends in .xml, and otherwise a folder of them. XML ids are made
// unique within each. Templates are skipped, as are standards that CSW cannot hold.
func NewSink(out convert.Output, options Options) (convert.Sink, error) {
	isSingle := out.Stream != nil || strings.EqualFold(filepath.Ext(out.Path), ".xml")
	action, known := map[Action]payload.Action{"": payload.Insert, Insert: payload.Insert, Update: payload.Update, Delete: payload.Delete}[options.Action]
	switch {
	case options.Action == Harvest:
		return newHarvestSink(out, isSingle, options.SourceURL)
	case !known:
		return nil, fmt.Errorf("%q is not an action of CSW", options.Action)
	case options.SourceURL != "":
		return nil, errors.New("a source URL is only for the action harvest")
	case isSingle && options.Batch > 0:
		return nil, errors.New("batches need a folder as their output, and this is one file")
	}
	if isSingle {
		file, err := safefile.Target(out).File()
		if err != nil {
			return nil, err
		}
		return &fileSink{PendingFile: file, path: out.Path, action: action, seen: payload.Identifiers{}}, nil
	}
	folder, err := safefile.Target(out).Folder()
	if err != nil {
		return nil, err
	}
	return &folderSink{PendingFolder: folder, path: out.Path, action: action, size: cmp.Or(max(options.Batch, 0), defaultBatch), seen: payload.Identifiers{}}, nil
}

// fileSink streams all records into one payload.
type fileSink struct {
	safefile.PendingFile
	path    string
	action  payload.Action
	seen    payload.Identifiers
	current *payload.Transaction
}

func (s *fileSink) Prepare(it *convert.Item) (convert.Write, error) {
	r, err := payload.Prepare(it, s.action)
	return func() error {
		if err := s.seen.Claim(r.ID); err != nil {
			return err
		}
		if s.current == nil {
			s.current = payload.Start(s.PendingFile)
		}
		it.Output = s.path
		return s.current.Add(s.action, r, it)
	}, err
}

func (s *fileSink) Commit() error {
	if err := s.current.End(); err != nil {
		return err
	}
	return s.PendingFile.Commit()
}

// folderSink writes a payload for each batch.
type folderSink struct {
	safefile.PendingFolder
	path   string
	action payload.Action
	size   int
	seen   payload.Identifiers

	files   int
	records int // in the payload being written
	file    io.WriteCloser
	current *payload.Transaction
}

func (s *folderSink) Prepare(it *convert.Item) (convert.Write, error) {
	r, err := payload.Prepare(it, s.action)
	return func() error {
		if err := s.seen.Claim(r.ID); err != nil {
			return err
		}
		if s.records == 0 {
			s.files++
			file, err := s.Create(s.name())
			if err != nil {
				return err
			}
			s.file, s.current = file, payload.Start(file)
		}
		it.Output = filepath.Join(s.path, s.name())
		s.records++
		if err := s.current.Add(s.action, r, it); err != nil || s.records < s.size {
			return err
		}
		return s.endPayload()
	}, err
}

func (s *folderSink) name() string { return fmt.Sprintf("transaction-%05d.xml", s.files) }

func (s *folderSink) endPayload() error {
	s.records = 0
	return cmp.Or(s.current.End(), s.file.Close())
}

func (s *folderSink) Commit() error {
	if s.records > 0 {
		if err := s.endPayload(); err != nil {
			return err
		}
	}
	return s.PendingFolder.Commit()
}

func (s *folderSink) Discard() {
	if s.records > 0 {
		_ = s.file.Close()
	}
	s.PendingFolder.Discard()
}
