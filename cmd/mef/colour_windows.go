package main

import (
	"io"
	"os"

	"golang.org/x/sys/windows"
)

// enableColour asks the console to read escape sequences, and reports whether it will.
func enableColour(out io.Writer) bool {
	f, ok := out.(*os.File)
	var mode uint32
	return ok && windows.GetConsoleMode(windows.Handle(f.Fd()), &mode) == nil &&
		windows.SetConsoleMode(windows.Handle(f.Fd()), mode|windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING) == nil
}
