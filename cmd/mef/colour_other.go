//go:build !windows

package main

import "io"

func enableColour(io.Writer) bool { return true }
