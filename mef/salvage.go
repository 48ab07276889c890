package mef

import (
	"cmp"
	"fmt"
	"path"
	"strings"

	"github.com/mefkit/mefkit/internal/container"
)

// salvagedEntry is a record folder of an archive that has lost its directory.
type salvagedEntry struct{ *folderEntry }

func (e salvagedEntry) Load() (*Record, error) {
	r, err := e.folderEntry.Load()
	for _, it := range e.items {
		if it.IsCutShort() {
			err = fmt.Errorf("%s is damaged: it is cut short", container.Decode(it.Path))
		}
	}
	if err != nil && (r.storedInfo == nil || r.unreadableInfo) {
		// Its privileges are lost, so it must not count as published.
		r.Info.NoPrivileges = false
		if e.dir != "" { // an export names each folder by its record's uuid
			r.Info.UUID = cmp.Or(r.headline().Identifier, container.Decode(path.Base(e.dir)))
		}
	}
	return r, err
}

// remnants returns the folders of a salvaged archive that hold part of a record.
// Without its info.xml, their XML files would pass for whole, published records.
func remnants(c *container.Container, isExport bool) []string {
	if !c.IsSalvaged() {
		return nil
	}
	var dirs []string
	for i := range c.Items {
		name := c.Items[i].Path
		dir := parent(parent(name))
		rest := relative(name, dir)
		isDocument := strings.EqualFold(rest, "metadata/"+metadataName)
		if !isMacFork(name) && (isDocument || isExport && dir != "" && isRecordPart(rest)) {
			dirs = append(dirs, dir)
		}
	}
	return dirs
}
