package server

import (
	"slices"

	"github.com/mefkit/mefkit/convert"
	"github.com/mefkit/mefkit/internal/mend"
	"github.com/mefkit/mefkit/internal/ns"
	"github.com/mefkit/mefkit/internal/parsed"
	"github.com/mefkit/mefkit/internal/xmltree"
	"github.com/mefkit/mefkit/mef"
)

// redactRecord takes out what GeoNetwork shows only to editors, and so leaves
// in their backups: the content of withheld elements, and geonet:info, which
// names the record's owner. It comes before any conversion, which may lose the marks.
func redactRecord(it *convert.Item) error {
	r := it.Record
	main, withheld, err := redact(r.Metadata)
	if err != nil {
		return err
	}
	var alternates []*mef.File
	if !withheld { // or they may repeat the content without its mark
		for _, alternate := range r.Alternates {
			if redacted, found, err := redact(alternate); err == nil {
				alternates, withheld = append(alternates, redacted), withheld || found
			}
		}
	}
	if r.Metadata, r.Alternates = main, alternates; withheld {
		it.Note("with withheld elements, whose content is hidden")
	}
	return nil
}

func redact(document *mef.File) (redacted *mef.File, withheld bool, err error) {
	doc, err := parsed.XML(document)
	if err != nil || !needsRedacting(doc.Root) { // most do not, and are spared the copy
		return document, false, err
	}
	redacted, err = parsed.Edit(document, func(root *element) bool {
		mend.RemoveGeoNet(root)
		for e := range root.Walk() {
			if holdsWithheld(e) {
				e.SetText("").RemoveAttrs(isContent)
				withheld = true
			}
		}
		return true
	})
	return redacted, withheld, err
}

func needsRedacting(root *element) bool {
	for e := range root.Walk() {
		if e.Space == ns.GeoNet || holdsWithheld(e) {
			return true
		}
	}
	return false
}

func holdsWithheld(e *element) bool {
	return slices.ContainsFunc(e.Attrs, isWithheldMark) && (len(e.Children) > 0 || e.HasText() || slices.ContainsFunc(e.Attrs, isContent))
}

// isWithheldMark goes by the local name, as each version of ISO has its own gco namespace.
func isWithheldMark(a xmltree.Attr) bool {
	return a.Local == "nilReason" && xmltree.Trim(a.Value) == "withheld"
}

// isContent accepts the attributes that may tell what was withheld, such as xlink:href.
func isContent(a xmltree.Attr) bool { return !isWithheldMark(a) && !a.IsDeclaration() }
