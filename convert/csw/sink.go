package csw

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/mefkit/mefkit/convert"
	"github.com/mefkit/mefkit/internal/safefile"
)

const defaultBatch = 100

// Options adjust [NewSink]. The zero value inserts, 100 records to a payload.
type Options struct {
	Action Action
	Batch  int // records in each payload of a folder
}

// NewSink returns a sink that writes Transactions: a single one if the output is
// a stream or ends in .xml, and otherwise a folder of them. XML ids are made
// unique within each. Templates are skipped, as are standards that CSW cannot hold.
func NewSink(out convert.Output, options Options) (convert.Sink, error) {
	action := cmp.Or(options.Action, Insert)
	if action != Insert && action != Update && action != Delete {
		return nil, fmt.Errorf("%q is not an action of CSW", action)
	}
	if out.Stream != nil || strings.EqualFold(filepath.Ext(out.Path), ".xml") {
		file, err := safefile.Target(out).File()
		if err != nil {
			return nil, err
		}
		return &fileSink{PendingFile: file, path: out.Path, action: action, seen: identifiers{}}, nil
	}
	folder, err := safefile.Target(out).Folder()
	if err != nil {
		return nil, err
	}
	return &folderSink{PendingFolder: folder, path: out.Path, action: action, size: cmp.Or(max(options.Batch, 0), defaultBatch), seen: identifiers{}}, nil
}

// fileSink streams all records into one payload.
type fileSink struct {
	safefile.PendingFile
	path    string
	action  Action
	seen    identifiers
	payload *transaction
}

func (s *fileSink) Prepare(it *convert.Item) (convert.Write, error) {
	r, err := prepare(it)
	return func() error {
		if err := s.seen.claim(r.id); err != nil {
			return err
		}
		if s.payload == nil {
			s.payload = startTransaction(s.PendingFile)
		}
		it.Output = s.path
		return s.payload.add(s.action, r, it)
	}, err
}

func (s *fileSink) Commit() error {
	if err := s.payload.end(); err != nil {
		return err
	}
	return s.PendingFile.Commit()
}

// folderSink writes a payload for each batch.
type folderSink struct {
	safefile.PendingFolder
	path   string
	action Action
	size   int
	seen   identifiers

	files   int
	records int // in the payload being written
	file    io.WriteCloser
	payload *transaction
}

func (s *folderSink) Prepare(it *convert.Item) (convert.Write, error) {
	r, err := prepare(it)
	return func() error {
		if err := s.seen.claim(r.id); err != nil {
			return err
		}
		if s.records == 0 {
			s.files++
			file, err := s.Create(s.name())
			if err != nil {
				return err
			}
			s.file, s.payload = file, startTransaction(file)
		}
		it.Output = filepath.Join(s.path, s.name())
		s.records++
		if err := s.payload.add(s.action, r, it); err != nil || s.records < s.size {
			return err
		}
		return s.endPayload()
	}, err
}

func (s *folderSink) name() string { return fmt.Sprintf("transaction-%05d.xml", s.files) }

func (s *folderSink) endPayload() error {
	s.records = 0
	return cmp.Or(s.payload.end(), s.file.Close())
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
