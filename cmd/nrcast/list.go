package main

import (
	"context"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/roles/cbc"
)

const defaultListLimit = 20

type listFlags struct {
	server   serverFlags
	asJSON   bool
	limit    uint16
	onlyOpen bool
}

func listCommand() *cobra.Command {
	f := &listFlags{limit: defaultListLimit}
	command := &cobra.Command{
		Use:   "list",
		Short: "Show the alerts that were sent, the newest first",
		Args:  cobra.NoArgs,
		RunE:  markFailures(f.run),
	}

	f.server.addTo(command)
	addJSONFlag(command, &f.asJSON)
	addNumberFlag(command, &f.limit, "limit", math.MaxUint16,
		fmt.Sprintf("show at most this `number` of alerts, or all for 0 (default %d)", defaultListLimit))
	command.Flags().BoolVar(&f.onlyOpen, "open", false,
		"show only the alerts that are scheduled, live or still to be stopped")
	return command
}

func (f *listFlags) run(command *cobra.Command, _ []string) error {
	limit := int(f.limit)
	if limit == 0 {
		limit = math.MaxInt
	}

	return f.server.withCBC(command.Context(), func(ctx context.Context, client cbc.Client) error {
		alerts, listErr := client.List(ctx, limit, f.onlyOpen)
		if listErr == nil && len(alerts) == 0 {
			fmt.Fprintf(command.ErrOrStderr(), "There are no alerts.\n")
		}
		// If a later page of the list has failed, the alerts of the earlier ones are still printed.
		for _, listed := range alerts {
			if err := printResult(command, f.asJSON, listed); err != nil {
				return err
			}
		}
		return listErr
	})
}
