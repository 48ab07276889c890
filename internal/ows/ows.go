// Package ows has the pieces of OGC Web Services that both sides of CSW use.
package ows

import (
	"strconv"
	"strings"

	"github.com/mefkit/mefkit/convert/iso"
	"github.com/mefkit/mefkit/internal/xmltree"
)

// BoundingBox builds an ows:BoundingBox, with latitude first as its CRS demands.
func BoundingBox(b iso.Box) *xmltree.Element {
	return xmltree.New("ows:BoundingBox",
		xmltree.Leaf("ows:LowerCorner", Numbers(b.South, b.West)),
		xmltree.Leaf("ows:UpperCorner", Numbers(b.North, b.East)),
	).Set("crs", "urn:ogc:def:crs:EPSG::4326").Set("dimensions", "2")
}

// Numbers writes coordinates in full, parted by spaces.
func Numbers(values ...float64) string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = strconv.FormatFloat(value, 'f', -1, 64)
	}
	return strings.Join(texts, " ")
}
