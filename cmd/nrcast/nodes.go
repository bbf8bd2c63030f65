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
		Short: "Show the nodes that the CBC knows, connected or away",
		Args:  cobra.NoArgs,
		RunE:  markFailures(f.list),
	}
	forget := &cobra.Command{
		Use:     "forget [flags] NAME",
		Short:   "Stop waiting for a node that has left for good",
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
		if err == nil && len(nodes) == 0 {
			fmt.Fprintf(command.ErrOrStderr(), "There are no nodes.\n")
		}
		for _, node := range nodes {
			if err := printResult(command, f.asJSON, node); err != nil {
				return err
			}
		}
		return err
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
