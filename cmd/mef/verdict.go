package main

import (
	"fmt"

	"github.com/mefkit/mefkit/convert"
	"github.com/mefkit/mefkit/internal/report"
)

// printVerdict prints what check or verify found in one record.
func printVerdict(c *console, it *convert.Item) error {
	if c.json {
		return c.printJSON(newVerdictLine(it))
	}
	if it.Status == convert.Failed && len(it.Findings) == 0 {
		c.complain(it)
	}
	if len(it.Findings) > 0 {
		for _, note := range it.Changes {
			if err := c.print("%s: note %s", it.Source, note); err != nil {
				return err
			}
		}
	}
	for _, f := range it.Findings {
		if err := c.write(findingLine(it.Source, f, c.colour)); err != nil {
			return err
		}
	}
	return nil
}

// sayRanking lists the rules by how many records they affect, each with its hint.
func (c *console) sayRanking(ranking *report.Ranking) {
	rules := ranking.Rules()
	if len(rules) > 0 {
		c.say("")
		c.say("%7s  %-7s  %-16s  %s", "records", "", "rule", "what to do")
	}
	for _, r := range rules {
		fixable := ""
		if r.Fixable > 0 {
			fixable = fmt.Sprintf(" [--fix mends %d]", r.Fixable)
		}
		c.say("%7d  %-7s  %-16s  %s%s", r.Records, r.Severity, r.ID, r.Hint, fixable)
	}
	if len(rules) > 0 {
		c.say("")
	}
}
