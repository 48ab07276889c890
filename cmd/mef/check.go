package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/mefkit/mefkit/convert"
	"github.com/mefkit/mefkit/convert/gemini"
	"github.com/mefkit/mefkit/internal/report"
)

type checkOptions struct {
	input inputFlags
}

func newCheckCommand(c *console) *cobra.Command {
	var o checkOptions
	cmd := &cobra.Command{
		Use:     "check INPUT...",
		Short:   "Check records against UK GEMINI 2.3",
		Example: `  mef check backup.mef`,
		Args:    needsInput,
		RunE:    func(cmd *cobra.Command, args []string) error { return o.run(cmd.Context(), c, args) },
	}
	o.input.addTo(cmd)
	return cmd
}

func (o *checkOptions) run(ctx context.Context, c *console, args []string) error {
	in, err := o.input.open(ctx, c, args)
	if err != nil {
		return err
	}
	defer in.close()
	var ranking report.Ranking
	summary, err := in.run(ctx, c, nil, convert.Options{Duplicates: convert.KeepAll, Steps: []convert.Step{gemini.Require}, Report: func(it *convert.Item) error {
		ranking.Add(it.Findings)
		return printVerdict(c, it)
	}})
	if err != nil {
		return err
	}
	c.sayRanking(&ranking)
	c.say("%s", tally(summary, "passed"))
	if summary.Failed > 0 {
		return errRecords
	}
	return nil
}
