package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/mefkit/mefkit/convert"
	"github.com/mefkit/mefkit/info"
	"github.com/mefkit/mefkit/internal/text"
)

type lsOptions struct {
	input inputFlags
}

func newLsCommand(c *console) *cobra.Command {
	var o lsOptions
	cmd := &cobra.Command{
		Use:   "ls INPUT...",
		Short: "List the records in an archive or other input",
		Long: `Lists each record: its uuid, type, whether everyone may see it, change date,
number of attachments, schema and title.`,
		Example: `  mef ls backup.mef
  mef ls backup.mef --type template
  mef ls backup.mef --changed-since 2024-01-01 --json`,
		Args: needsInput,
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(cmd.Context(), c, args) },
	}
	o.input.addTo(cmd)
	return cmd
}

func (o *lsOptions) run(ctx context.Context, c *console, args []string) error {
	in, err := o.input.open(ctx, c, args)
	if err != nil {
		return err
	}
	defer in.close()
	options := convert.Options{Duplicates: convert.KeepAll}
	options.Report = func(it *convert.Item) error {
		if it.Status == convert.Failed {
			c.complain(it)
			return nil
		}
		return printListing(c, newListLine(it))
	}
	summary, err := in.run(ctx, c, nil, options)
	if err != nil {
		return err
	}
	if summary.Failed > 0 {
		c.say("%s listed; %d could not be read", text.Count(summary.Written, "record"), summary.Failed)
		return errRecords
	}
	c.say("%s", text.Count(summary.Written, "record"))
	return nil
}

func newListLine(it *convert.Item) listLine {
	i := it.Record.Info
	line := listLine{identify(it), i.Schema, string(i.Type), string(i.Changed), i.Published(), []fileLine{}}
	if i.Type == info.SubTemplateTemplate {
		line.Type = string(info.SubTemplate)
	}
	for _, a := range it.Record.Attachments {
		line.Files = append(line.Files, fileLine{a.Name, string(a.Access), a.Content.Size()})
	}
	return line
}

func printListing(c *console, line listLine) error {
	if c.json {
		return c.printJSON(line)
	}
	visibility := "unpublished"
	if line.Published {
		visibility = "published"
	}
	return c.print("%-36s  %-8s  %-11s  %-10.10s  %-7s  %-15s  %s",
		line.UUID, line.Type, visibility, line.Changed, text.Count(len(line.Files), "file"), line.Schema, line.Title)
}
