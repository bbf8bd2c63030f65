package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/text/terminal"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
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
		Use:   "list [flags] [ID...]",
		Short: "Show the alerts that were sent, the newest first",
		Long: `Show the alerts that were sent, the newest first. On a terminal each has one line.
Give ids to see those alerts in full, with their texts, cells and problems.
A pipe or a file gets every alert in full.`,
		Example: `  nrcast list --open
  nrcast list 3`,
		RunE: markFailures(f.run),
	}

	f.server.addTo(command)
	command.ValidArgsFunction = f.server.completeAlertIDs
	addJSONFlag(command, &f.asJSON)
	addNumberFlag(command, &f.limit, "limit", math.MaxUint16,
		fmt.Sprintf("show at most this `number` of alerts, or all for 0 (default %d)", defaultListLimit))
	command.Flags().BoolVar(&f.onlyOpen, "open", false,
		"show only the alerts that are scheduled, live or still to be stopped")
	return command
}

func (f *listFlags) run(command *cobra.Command, args []string) error {
	ids, err := parseAlertIDs(args)
	if err != nil {
		return err
	}
	if len(ids) > 0 && (f.onlyOpen || command.Flags().Changed("limit")) {
		return usageErrorf("--open and --limit choose alerts, and so do ids; give one or the other")
	}

	return f.server.withCBC(command.Context(), func(ctx context.Context, client cbc.Client) error {
		if len(ids) > 0 {
			return f.printChosen(ctx, command, client, ids)
		}
		return f.printNewest(ctx, command, client)
	})
}

// printChosen prints each alert in full, and goes on after an id that the server does not know.
func (f *listFlags) printChosen(ctx context.Context, command *cobra.Command, client cbc.Client, ids []uint64) error {
	var unknown error
	for _, id := range ids {
		chosen, err := client.Get(ctx, id)
		if httpapi.HasStatus(err, http.StatusNotFound) {
			unknown = errors.Join(unknown, err)
			continue
		}
		if err != nil {
			return err
		}
		if err := printResult(command, f.asJSON, chosen); err != nil {
			return err
		}
	}
	return unknown
}

func (f *listFlags) printNewest(ctx context.Context, command *cobra.Command, client cbc.Client) error {
	limit := int(f.limit)
	if limit == 0 {
		limit = math.MaxInt
	}
	// If a later page of the list has failed, the alerts of the earlier ones are still printed.
	alerts, listErr := client.List(ctx, limit, f.onlyOpen)
	if len(alerts) == 0 {
		if listErr == nil {
			command.PrintErrln("There are no alerts.")
		}
		return listErr
	}

	if screen := terminal.ScreenOf(command.OutOrStdout()); screen.IsTerminal() && !f.asJSON {
		printErr := printAlertTable(command.OutOrStdout(), screen, alerts)
		command.PrintErrln("For an alert's cells and problems: nrcast list ID")
		return errors.Join(listErr, printErr)
	}
	return errors.Join(listErr, printResults(command, f.asJSON, alerts))
}
