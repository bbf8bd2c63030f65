package main

import (
	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/text/textfile"
)

// stdinName stands for standard input, in place of a file's path or a message.
const stdinName = "-"

// readInput reads a file, or standard input.
func readInput(command *cobra.Command, path string) ([]byte, error) {
	if path == stdinName {
		return textfile.ReadAll(command.InOrStdin())
	}
	return textfile.ReadFile(path)
}
