// Package waf writes the index of a web-accessible folder: a page of links,
// laid out like Apache's listing, which is what harvesters know how to read.
package waf

import (
	"html"
	"time"

	"github.com/mefkit/mefkit/info"
)

// Header and Footer go around the rows.
const (
	Header = `<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>Index of metadata records</title></head>
<body><h1>Index of metadata records</h1>
<pre>
`
	Footer = "</pre></body></html>\n"
)

// Row is the line for one file, whose name must be safe in an address.
func Row(name, title string, changed info.Date) string {
	date := ""
	if t, err := changed.Time(time.UTC); err == nil {
		date = t.UTC().Format("02-Jan-2006 15:04")
	}
	return `<a href="` + name + `">` + name + "</a>  " + date + "  -  " + html.EscapeString(title) + "\n"
}
