// Package payload builds CSW 2.0.2 Transactions, for files and for live services alike.
package payload

import (
	"bufio"
	"errors"
	"io"
	"strings"

	"github.com/mefkit/mefkit/convert"
	"github.com/mefkit/mefkit/convert/iso"
	"github.com/mefkit/mefkit/internal/ns"
	"github.com/mefkit/mefkit/internal/parsed"
	"github.com/mefkit/mefkit/internal/standard"
	"github.com/mefkit/mefkit/internal/xmlid"
	"github.com/mefkit/mefkit/internal/xmltree"
	"github.com/mefkit/mefkit/mef"
)

// Action is the name of an element of a Transaction.
type Action string

// The actions.
const (
	Insert Action = "csw:Insert"
	Update Action = "csw:Update"
	Delete Action = "csw:Delete"
)

// Record is a record in the form that CSW takes.
type Record struct {
	ID     string // the identifier in its document, which is all that a CSW service goes by
	markup xmlid.Record
}

// Prepare finds the document to send. It may run for many records at once.
func Prepare(it *convert.Item, action Action) (Record, error) {
	if err := convert.SkipTemplates(it); err != nil {
		return Record{}, err
	}
	document, err := Document(it)
	if err != nil {
		return Record{}, err
	}
	doc, err := parsed.XML(document)
	if err != nil {
		return Record{}, err
	}
	if action != Delete {
		it.NoteDocumentOnly()
	}
	return Record{strings.Clone(standard.Identifier(doc.Root)), xmlid.Scan(doc)}, nil
}

// Document returns a record as ISO 19139 or csw:Record, with an identifier.
func Document(it *convert.Item) (*mef.File, error) {
	document, err := documentOf(it)
	if err != nil {
		return nil, err
	}
	return identified(it, document)
}

func documentOf(it *convert.Item) (*mef.File, error) {
	main, err := parsed.XML(it.Record.Metadata)
	switch {
	case err != nil:
		return nil, err
	case main.Root.Is("csw:Record"):
		return it.Record.Metadata, nil
	case standard.Of(main.Root) == standard.DublinCore:
		return asCSWRecord(it, main.Root)
	}
	return iso.Form(it)
}

// identified gives a document without an identifier the record's uuid, since a
// server would make one up, and the record could never be found again.
func identified(it *convert.Item, document *mef.File) (*mef.File, error) {
	if standard.Identifier(parsed.Head(document)) != "" {
		return document, nil
	}
	it.Change("added the identifier %s", it.Record.Info.UUID)
	return parsed.Edit(document, func(root *xmltree.Element) bool {
		standard.SetIdentifier(root, it.Record.Info.UUID)
		return true
	})
}

// Identifiers refuses a second record with the same identifier, which would replace or block the first.
type Identifiers map[string]bool

// Claim takes an identifier, unless it is taken.
func (seen Identifiers) Claim(id string) error {
	if seen[id] {
		return convert.Refuse(errors.New("its document has the same identifier as an earlier record's, and a catalogue can hold only one of them"))
	}
	seen[id] = true
	return nil
}

// Transaction writes one payload. Its errors show when it ends.
type Transaction struct {
	out *bufio.Writer
	ids xmlid.Scope
}

// Start begins a payload.
func Start(w io.Writer) *Transaction {
	t := &Transaction{out: bufio.NewWriterSize(w, 64<<10)}
	t.put(`<?xml version="1.0" encoding="UTF-8"?>` + "\n" + `<csw:Transaction xmlns:csw="` + ns.CSW + `" service="CSW" version="2.0.2">` + "\n")
	return t
}

func (t *Transaction) put(markup string) { _, _ = t.out.WriteString(markup) }

// Add writes one action on one record.
func (t *Transaction) Add(action Action, r Record, it *convert.Item) error {
	if action == Delete {
		request := xmltree.New("csw:Delete", Constraint("ogc:PropertyIsEqualTo", r.ID)).Declare("dc")
		_, err := t.out.Write(append((&xmltree.Document{Root: request}).Fragment(), '\n'))
		return err
	}
	t.put("<" + string(action) + ">\n")
	renamed, err := t.ids.Write(t.out, r.markup)
	if renamed > 0 {
		it.Change("renamed XML ids that another record of the payload has, and the references to them")
	}
	t.put("\n</" + string(action) + ">\n")
	return err
}

// End finishes the payload.
func (t *Transaction) End() error {
	t.put("</csw:Transaction>\n")
	return t.out.Flush()
}

// Constraint builds a csw:Constraint that compares the identifier with a value.
func Constraint(comparison, id string) *xmltree.Element {
	test := xmltree.New(comparison, xmltree.Leaf("ogc:PropertyName", "dc:identifier"), xmltree.Leaf("ogc:Literal", id))
	return xmltree.New("csw:Constraint", xmltree.New("ogc:Filter", test)).Set("version", "1.1.0")
}
