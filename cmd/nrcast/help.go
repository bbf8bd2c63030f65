package main

import (
	"errors"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/text/terminal"
)

// addGroup adds commands that the help lists under one title.
func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, command := range commands {
		command.GroupID = title
	}
	root.AddCommand(commands...)
}

// wrapFlagHelp has the help of each flag wrap at the edge of a terminal, under its own start. It edits
// cobra's text, because a template of our own would make the linker keep every method: 7 MB of them.
func wrapFlagHelp(root *cobra.Command, screen terminal.Screen) {
	printUsage := root.UsageFunc()
	root.SetUsageFunc(func(command *cobra.Command) error {
		out := command.OutOrStderr()
		var usage strings.Builder
		command.SetOut(&usage)
		err := printUsage(command)
		command.SetOut(out)

		flags := command.LocalFlags()
		wrapped := flags.FlagUsagesWrapped(screen.Columns) // 0 wraps nothing
		_, writeErr := io.WriteString(out, strings.Replace(usage.String(), flags.FlagUsages(), wrapped, 1))
		return errors.Join(err, writeErr)
	})
}
