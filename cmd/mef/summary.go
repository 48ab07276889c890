package main

import (
	"fmt"
	"strings"

	"github.com/mefkit/mefkit/convert"
	"github.com/mefkit/mefkit/internal/text"
)

// sayCounts prints a ranked part of the summary.
func (c *console) sayCounts(label string, counts []convert.Count) {
	const mostShown = 10
	for i, count := range counts {
		if i == mostShown && len(counts) > mostShown+1 {
			rest := 0
			for _, other := range counts[i:] {
				rest += other.Records
			}
			c.say("  %6d %sother reasons; --json gives each", rest, label)
			return
		}
		c.say("  %6d %s%s", count.Records, label, count.Text)
	}
}

// tally words how many records ended in each way.
func tally(s *convert.Summary, done string) string {
	line := fmt.Sprintf("%s %s, %d skipped, %d failed", text.Count(s.Written, "record"), done, s.Skipped, s.Failed)
	if s.NotSelected > 0 {
		line += fmt.Sprintf(", %d not selected", s.NotSelected)
	}
	return line
}

// complain reports a record that failed, by file, identity and cause.
func (c *console) complain(it *convert.Item) {
	name := it.Source
	if !strings.Contains(name, it.UUID) {
		name += " (" + it.UUID + ")"
	}
	c.fail("%s: %s", name, it.Reason)
}
