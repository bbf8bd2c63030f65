package main

import (
	"fmt"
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

// wrapFlagHelp has the help of each flag wrap at the edge of a terminal, under its own start.
func wrapFlagHelp(root *cobra.Command, screen terminal.Screen) {
	wrapped := fmt.Sprintf(".FlagUsagesWrapped %d", screen.Columns) // 0 wraps nothing
	root.SetUsageTemplate(strings.ReplaceAll(root.UsageTemplate(), ".FlagUsages", wrapped))
}
