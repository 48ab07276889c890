package container

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/mefkit/mefkit/internal/safefile"
)

// OpenFolder lists the files in and below dir, in order of name. A link is
// followed only to a file inside dir. The items can be read until ctx is done.
func OpenFolder(ctx context.Context, dir string, limits Limits) (*Container, error) {
	root, err := realPath(dir)
	if err != nil {
		return nil, err
	}
	c := &Container{Name: dir, stopped: ctx.Err}
	err = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || path == root {
			return err
		}
		if safefile.IsOurs(entry.Name()) || entry.Name() == ".git" {
			if entry.IsDir() {
				return filepath.SkipDir
			}
			return nil
		}
		if len(c.Items) >= limits.Entries {
			return tooManyEntries(limits)
		}
		if !entry.IsDir() {
			c.addFile(root, path, entry)
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	return c, nil
}

func (c *Container) addFile(root, path string, entry fs.DirEntry) {
	name, _ := filepath.Rel(root, path)
	if entry.Type()&fs.ModeSymlink != 0 {
		target, err := realPath(path)
		if inside, _ := filepath.Rel(root, target); err != nil || !filepath.IsLocal(inside) {
			c.refuse(name, "it is a link that does not lead to a file in the folder")
			return
		}
	}
	switch stat, err := os.Stat(path); {
	case err != nil:
		c.refuse(name, err.Error())
	case !stat.Mode().IsRegular():
		c.refuse(name, "it is not an ordinary file")
	default:
		c.add(Item{original: name, Size: stat.Size()})
	}
}

func realPath(path string) (string, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(path)
}
