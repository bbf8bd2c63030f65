package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/roles/cbc"
)

type nodesFlags struct {
	server serverFlags
	asJSON bool
}

func nodesCommand() *cobra.Command {
	f := new(nodesFlags)
	list := &cobra.Command{
		Use:   "nodes",
		Short: "Show the base stations that the server knows, with their cells",
		Long: `Show the nodes (gNBs and ng-eNBs) that the server knows, connected or away.

NG Setup names no cells. So a node is shown with the cells that it has named
since, and those of the server's configuration that begin with its id.`,
		Args: cobra.NoArgs,
		RunE: markFailures(f.list),
	}
	forget := &cobra.Command{
		Use:   "forget [flags] NAME",
		Short: "Stop waiting for a node that has left for good",
		Long: `Stop waiting for a node that has left for good, and print the warnings that it
may still be broadcasting. Until then, a node that is away counts as a problem
for the alerts of its area. "nrcast nodes" has the names.`,
		Example: `  nrcast nodes forget "gNB 1 of 208/93"`,
		Args:    cobra.MinimumNArgs(1),
		RunE:    markFailures(f.forget),
	}

	for _, command := range []*cobra.Command{list, forget} {
		f.server.addTo(command)
		addJSONFlag(command, &f.asJSON)
	}
	list.AddCommand(forget)
	return list
}

func (f *nodesFlags) list(command *cobra.Command, _ []string) error {
	return f.server.withCBC(command.Context(), func(ctx context.Context, client cbc.Client) error {
		nodes, err := client.Nodes(ctx)
		if err != nil {
			return err
		}
		if len(nodes) == 0 {
			command.PrintErrln("There are no nodes.")
		}
		return printResults(command, f.asJSON, nodes)
	})
}

// forget joins its arguments, as a name has spaces and may be typed without quotes.
func (f *nodesFlags) forget(command *cobra.Command, args []string) error {
	return f.server.withCBC(command.Context(), func(ctx context.Context, client cbc.Client) error {
		node, err := client.Forget(ctx, strings.Join(args, " "))
		if err != nil {
			return err
		}
		return printResult(command, f.asJSON, forgottenNode(node))
	})
}

// A forgottenNode is what nodes forget prints.
type forgottenNode cbc.Node

func (n forgottenNode) String() string {
	if len(n.Warnings) == 0 {
		return n.Name + " is forgotten. It has no warning to stop.\n"
	}
	var text strings.Builder
	text.WriteString(n.Name + " is forgotten. If it is still running, it may be broadcasting:\n")
	for _, w := range n.Warnings {
		fmt.Fprintf(&text, "  %s\n", w)
	}
	text.WriteString("It will not be sent the cancels that it misses. Switch it off to be sure.\n")
	return text.String()
}
