package main

import (
	"os"
	"regexp"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
)

func newManCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "man DIR",
		Short:   "Write the man pages into a folder",
		Example: `  mef man man1`,
		Hidden:  true,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return usagef("name one folder")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := os.MkdirAll(args[0], 0o777); err != nil {
				return err
			}
			root := cmd.Root()
			helpToMarkdown(root)
			return doc.GenManTree(root, &doc.GenManHeader{Source: "mefkit " + root.Version, Manual: "mefkit"}, args[0])
		},
	}
}

// helpToMarkdown turns the indented tables of the help into blocks, which man does not reflow.
func helpToMarkdown(cmd *cobra.Command) {
	cmd.DisableAutoGenTag = true
	cmd.Long = regexp.MustCompile(`(?m)^  `).ReplaceAllString(cmd.Long, "    ")
	for _, child := range cmd.Commands() {
		helpToMarkdown(child)
	}
}
