// Package parsed gives mefkit's own packages the XML tree behind a mef.File, and other things
// that the public API keeps to itself.
package parsed

import (
	"crypto/sha256"
	"io"
	"slices"

	"github.com/mefkit/mefkit/internal/blob"
	"github.com/mefkit/mefkit/internal/standard"
	"github.com/mefkit/mefkit/internal/xmltree"
	"github.com/mefkit/mefkit/mef"
)

// XML returns the file's tree, which is parsed once and shared: do not change it.
func XML(f *mef.File) (*xmltree.Document, error) { return (*blob.File)(f).XML() }

// Head is [standard.Head] for a file of a record.
func Head(f *mef.File) *xmltree.Element { return standard.Head((*blob.File)(f)) }

// Identifier returns the identifier that a document gives itself, reading as little as it can.
func Identifier(f *mef.File) string { return standard.QuickIdentifier((*blob.File)(f)) }

// Edit lets change work on a copy of the file's tree. If change reports that it
// did something, the result is a new file; if not, f itself, with its bytes.
func Edit(f *mef.File, change func(root *xmltree.Element) bool) (*mef.File, error) {
	doc, err := XML(f)
	if err != nil {
		return f, err
	}
	if doc = doc.Clone(); !change(doc.Root) {
		return f, nil
	}
	return mef.NewFile(f.Name(), doc.Bytes()), nil
}

// CopyTo writes a file's content to w.
func CopyTo(w io.Writer, f *mef.File) error { return (*blob.File)(f).CopyTo(w) }

// Digest reads a file through, and returns the SHA-256 of its content.
func Digest(f *mef.File) ([sha256.Size]byte, error) {
	hash := sha256.New()
	err := CopyTo(hash, f)
	return [sha256.Size]byte(hash.Sum(nil)), err
}

// Files returns every file of a record.
func Files(r *mef.Record) []*mef.File {
	files := slices.Concat([]*mef.File{r.Metadata}, r.Alternates, r.Extras)
	for _, a := range r.Attachments {
		files = append(files, a.Content.Renamed(string(a.Access)+"/"+a.Name))
	}
	return files
}

// CheckWhole reads every file of a record through, to find damage.
func CheckWhole(r *mef.Record) error {
	for _, f := range Files(r) {
		if err := (*blob.File)(f).Check(); err != nil {
			return err
		}
	}
	return nil
}
