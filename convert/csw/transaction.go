// Package csw writes CSW 2.0.2 Transactions, and loads and reads live CSW services.
//
// [NewSink] writes payloads to files. [Service] talks to a server. CSW responses
// and Transactions in files are read by mef.Open, like any other input.
package csw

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

// Action is what a payload asks of a catalogue.
type Action string

// The actions.
const (
	Insert Action = "insert"
	Update Action = "update"
	Delete Action = "delete"
)

// record is a record in the form that CSW takes.
type record struct {
	id     string // the identifier in its document, which is all that a CSW service goes by
	markup xmlid.Record
}

// prepare finds the document to send.
func prepare(it *convert.Item) (record, error) {
	if err := convert.SkipTemplates(it); err != nil {
		return record{}, err
	}
	document, err := documentOf(it)
	if err != nil {
		return record{}, err
	}
	if document, err = identified(it, document); err != nil {
		return record{}, err
	}
	doc, err := parsed.XML(document)
	if err != nil {
		return record{}, err
	}
	it.NoteDocumentOnly()
	return record{strings.Clone(standard.Identifier(doc.Root)), xmlid.Scan(doc)}, nil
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

// identifiers refuses a second record with the same identifier, which would replace or block the first.
type identifiers map[string]bool

func (seen identifiers) claim(id string) error {
	if seen[id] {
		return convert.Refuse(errors.New("its document has the same identifier as an earlier record's, and a catalogue can hold only one of them"))
	}
	seen[id] = true
	return nil
}

// transaction writes one payload. Its errors show when it ends.
type transaction struct {
	out *bufio.Writer
	ids xmlid.Scope
}

func startTransaction(w io.Writer) *transaction {
	t := &transaction{out: bufio.NewWriterSize(w, 64<<10)}
	t.put(`<?xml version="1.0" encoding="UTF-8"?>` + "\n" + `<csw:Transaction xmlns:csw="` + ns.CSW + `" service="CSW" version="2.0.2">` + "\n")
	return t
}

func (t *transaction) put(markup string) { _, _ = t.out.WriteString(markup) }

func (t *transaction) add(action Action, r record, it *convert.Item) error {
	if action == Delete {
		request := xmltree.New("csw:Delete", constraint(identifierIs(r.id))).Declare("dc")
		_, err := t.out.Write(append((&xmltree.Document{Root: request}).Fragment(), '\n'))
		return err
	}
	name := "csw:Insert"
	if action == Update {
		name = "csw:Update"
	}
	t.put("<" + name + ">\n")
	renamed, err := t.ids.Write(t.out, r.markup)
	if renamed > 0 {
		it.Change("renamed XML ids that another record of the payload has, and the references to them")
	}
	t.put("\n</" + name + ">\n")
	return err
}

func (t *transaction) end() error {
	t.put("</csw:Transaction>\n")
	return t.out.Flush()
}

func constraint(filter *xmltree.Element) *xmltree.Element {
	return xmltree.New("csw:Constraint", xmltree.New("ogc:Filter", filter)).Set("version", "1.1.0")
}

func identifierIs(id string) *xmltree.Element {
	return xmltree.New("ogc:PropertyIsEqualTo", xmltree.Leaf("ogc:PropertyName", "dc:identifier"), xmltree.Leaf("ogc:Literal", id))
}
