package info

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Problem is one way in which an info.xml departs from the specification.
type Problem struct {
	Path        string // below the root, such as "general/changeDate"
	Message     string
	StopsImport bool // GeoNetwork would abandon the archive here
}

// Validate returns the problems of the values, and of the file that they were read from.
func (i *Info) Validate() []Problem {
	var problems []Problem
	if i.source != nil {
		problems = slices.Clone(i.source.problems)
	}
	add := func(stopsImport bool, path, format string, args ...any) {
		problems = append(problems, Problem{path, fmt.Sprintf(format, args...), stopsImport})
	}
	checkDate := func(path, what string, d Date) {
		if d == "" {
			add(true, path, "%s is missing", what)
		} else if _, err := d.Time(time.UTC); err != nil {
			add(true, path, "%s: %v", what, err)
		}
	}
	checkNumber := func(name, value string, most int) {
		if n, err := strconv.ParseInt(value, 10, 32); err != nil && value != "" {
			add(true, "general/"+name, "%s is %q, not a whole number", name, value)
		} else if n < 0 || n > int64(most) {
			add(false, "general/"+name, "%s is %d, outside 0 to %d", name, n, most)
		}
	}

	if _, minor, _ := strings.Cut(i.Version, "."); minor == "" || strings.Trim(minor, "0123456789") != "" {
		add(false, "@version", "the version is %q, not of the form X.Y", i.Version)
	}
	checkDate("general/createDate", "createDate", i.Created)
	checkDate("general/changeDate", "changeDate", i.Changed)
	checkNumber("rating", i.Rating, 5)
	checkNumber("popularity", i.Popularity, math.MaxInt32)
	if i.Schema == "" {
		add(false, "general/schema", "schema is missing")
	}
	if !slices.Contains([]Format{Simple, Partial, Full}, i.Format) {
		add(false, "general/format", "format is %q, not simple, partial or full", i.Format)
	}
	if i.SiteName != "" && i.SiteID == "" {
		add(false, "general/siteName", "siteName is given without siteId")
	}
	if slices.ContainsFunc(i.Categories, func(c Category) bool { return c.Name == "" }) {
		add(false, "categories/category", "a category has no name")
	}
	for _, g := range i.Groups {
		if g.Name == "" {
			add(false, "privileges/group", "a group has no name")
		}
		for _, operation := range g.Operations {
			if !operation.Known() {
				add(true, "privileges/group/operation", "group %q has the unknown operation %q", g.Name, operation)
			}
		}
	}
	for _, f := range i.Files {
		path := string(f.Access) + "/file"
		if f.Name == "" {
			add(false, path, "a file has no name")
		}
		checkDate(path, fmt.Sprintf("the changeDate of %q", f.Name), f.Changed)
	}
	return problems
}
