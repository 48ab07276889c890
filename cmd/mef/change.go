package main

import (
	"github.com/spf13/cobra"

	"github.com/mefkit/mefkit/convert"
	"github.com/mefkit/mefkit/convert/gemini"
	"github.com/mefkit/mefkit/info"
)

// changeFlags choose the steps.
type changeFlags struct {
	files   info.Format
	require string
}

func (f *changeFlags) addTo(cmd *cobra.Command) {
	addChoice(cmd, &f.files, "files", "the attachments to keep, as an export `FORMAT`", info.Full, info.Partial, info.Simple)
	addChoice(cmd, &f.require, "require", "turn down records that fail a `PROFILE`", "gemini")
}

func (j *job) steps() ([]convert.Step, error) {
	var steps []convert.Step
	if j.change.files != "" {
		steps = append(steps, convert.KeepFiles(j.change.files))
	}
	if j.change.require != "" && j.format.name != "gemini" {
		steps = append(steps, gemini.Require)
	}
	return steps, nil
}
