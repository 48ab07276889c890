// Package media gives the media type of an attachment from its name. The table
// is our own, since the system's differs between machines, and outputs must not.
package media

import (
	"cmp"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/mefkit/mefkit/info"
	"github.com/mefkit/mefkit/mef"
)

var types = map[string]string{
	".png": "image/png", ".jpg": "image/jpeg", ".jpeg": "image/jpeg", ".gif": "image/gif", ".webp": "image/webp",
	".bmp": "image/bmp", ".tif": "image/tiff", ".tiff": "image/tiff", ".svg": "image/svg+xml",
	".pdf": "application/pdf", ".zip": "application/zip", ".xml": "application/xml", ".json": "application/json",
	".geojson": "application/geo+json", ".gpkg": "application/geopackage+sqlite3",
	".txt": "text/plain", ".csv": "text/csv", ".html": "text/html", ".htm": "text/html",
}

// Type returns the media type of a file with this name.
func Type(name string) string {
	return cmp.Or(types[strings.ToLower(path.Ext(name))], "application/octet-stream")
}

// IsPicture reports whether a browser shows such a file as a picture, which cannot run script.
func IsPicture(name string) bool {
	kind := Type(name)
	return strings.HasPrefix(kind, "image/") && kind != "image/svg+xml" && kind != "image/tiff"
}

// Thumbnail returns the public picture that one of the addresses names, or else the record's first, or nil.
func Thumbnail(r *mef.Record, addresses []string) *mef.Attachment {
	var first *mef.Attachment
	for i, a := range r.Attachments {
		if a.Access != info.Public || !IsPicture(a.Name) {
			continue
		}
		if slices.ContainsFunc(addresses, func(address string) bool {
			return strings.Contains(address, a.Name) || strings.Contains(address, url.PathEscape(a.Name))
		}) {
			return &r.Attachments[i]
		}
		first = cmp.Or(first, &r.Attachments[i])
	}
	return first
}
