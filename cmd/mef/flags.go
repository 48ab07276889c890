package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/mefkit/mefkit/internal/text"
)

// usageError is a mistake on the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func needsInput(_ *cobra.Command, args []string) error {
	if len(args) == 0 {
		return usagef("name at least one INPUT")
	}
	return nil
}

// choice is a flag that takes one of a few words.
type choice[T ~string] struct {
	take  func(T)
	words []string
}

// addChoice adds a flag with its completions. The first back-quoted word of usage names its value.
func addChoice[T ~string](cmd *cobra.Command, value *T, name, usage string, words ...T) {
	choice[T]{take: func(word T) { *value = word }}.addTo(cmd, name, usage, words)
}

// addChoices is like addChoice for a flag that may be repeated.
func addChoices[T ~string](cmd *cobra.Command, values *[]T, name, usage string, words ...T) {
	choice[T]{take: func(word T) { *values = append(*values, word) }}.addTo(cmd, name, usage, words)
}

func (c choice[T]) addTo(cmd *cobra.Command, name, usage string, words []T) {
	for _, word := range words {
		c.words = append(c.words, string(word))
	}
	cmd.Flags().Var(c, name, usage+": "+text.List(c.words, "or"))
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(c.words, cobra.ShellCompDirectiveNoFileComp))
}

func (c choice[T]) String() string { return "" }
func (c choice[T]) Type() string   { return "WORD" }

func (c choice[T]) Set(word string) error {
	if !slices.Contains(c.words, word) {
		return errors.New("choose " + text.List(c.words, "or"))
	}
	c.take(T(word))
	return nil
}

// repeated is pflag's StringArray, without the buffer that each of those costs at start-up.
type repeated []string

func (r *repeated) Type() string   { return "stringArray" }
func (r *repeated) String() string { return strings.Join(*r, ",") }

func (r *repeated) Set(value string) error {
	*r = append(*r, value)
	return nil
}

// byteSize is a flag such as 90MB or 64MiB.
type byteSize int64

func (s *byteSize) Type() string { return "SIZE" }

func (s *byteSize) String() string {
	if *s == 0 {
		return ""
	}
	return humanize.IBytes(uint64(*s))
}

func (s *byteSize) Set(value string) error {
	n, err := humanize.ParseBytes(value)
	if err != nil || n == 0 || n > math.MaxInt64 || strings.Contains(value, ",") {
		return errors.New("give a size such as 90MB or 1.5GiB")
	}
	*s = byteSize(n)
	return nil
}

// count is a flag that takes a number from 1 up.
type count int

func (n *count) Type() string   { return "N" }
func (n *count) String() string { return strconv.Itoa(int(*n)) }

func (n *count) Set(value string) error {
	parsed, err := strconv.Atoi(value)
	if err != nil || parsed < 1 {
		return errors.New("give a whole number, 1 or more")
	}
	*n = count(parsed)
	return nil
}
