package iso

import (
	"github.com/mefkit/mefkit/convert"
	"github.com/mefkit/mefkit/internal/parsed"
	"github.com/mefkit/mefkit/internal/standard"
	"github.com/mefkit/mefkit/mef"
)

// Form returns a record's ISO 19139 document: the main one if it is that, else
// the alternate. The item's changes say which. A record that has none is skipped.
func Form(it *convert.Item) (*mef.File, error) {
	r := it.Record
	main, err := parsed.XML(r.Metadata)
	if err != nil {
		return nil, err
	}
	if standard.Of(main.Root) == standard.ISO19139 {
		return r.Metadata, nil
	}
	for _, alternate := range r.Alternates {
		if doc, err := parsed.XML(alternate); err == nil && standard.Of(doc.Root) == standard.ISO19139 {
			it.Change("used the ISO 19139 alternate %s", alternate.Name())
			it.Note("taken from their ISO 19139 alternate")
			return alternate, nil
		}
	}
	return nil, convert.Skip("in " + standard.Describe(main.Root) + ", which has no ISO 19139 form")
}
