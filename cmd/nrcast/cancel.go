package main

import (
	"context"
	"errors"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/roles/cbc"
)

type cancelFlags struct {
	server serverFlags
	asJSON bool
	all    bool
}

func cancelCommand() *cobra.Command {
	f := new(cancelFlags)
	command := &cobra.Command{
		Use:   "cancel [flags] ID...",
		Short: "Take alerts off the air",
		Long: `Take alerts off the air, by the ids that send and list print.

The exit code is 0 once every node has stopped them. It is 1 if an id is unknown,
a node has not stopped yet, or the end cannot be stored. In the last two cases
the server keeps trying.`,
		Example: `  nrcast cancel 3 4
  nrcast cancel --all`,
		RunE: markFailures(f.run),
	}

	f.server.addTo(command)
	command.ValidArgsFunction = f.server.completeAlertIDs
	addJSONFlag(command, &f.asJSON)
	command.Flags().BoolVar(&f.all, "all", false, "cancel every live or scheduled alert")
	return command
}

func (f *cancelFlags) run(command *cobra.Command, args []string) error {
	hasIDs := len(args) > 0
	if (hasIDs && f.all) || (!hasIDs && !f.all) {
		return usageErrorf("give the ids of alerts, or --all")
	}
	ids, err := parseAlertIDs(args)
	if err != nil {
		return err
	}

	return f.server.withCBC(command.Context(), func(ctx context.Context, client cbc.Client) error {
		cancellation, err := client.CancelMany(ctx, cbc.Selection{IDs: ids, All: f.all})
		return errors.Join(err, f.report(command, cancellation))
	})
}

// report prints the alerts, and fails unless all that were named are off the air.
func (f *cancelFlags) report(command *cobra.Command, cancellation cbc.Cancellation) error {
	if err := printResults(command, f.asJSON, cancellation.Alerts); err != nil {
		return err
	}

	var errs error
	for _, id := range cancellation.Unknown {
		errs = errors.Join(errs, cbc.NoSuchAlert(id))
	}
	return errors.Join(errs, checkComplete(cancellation.Alerts...))
}

func parseAlertIDs(args []string) ([]uint64, error) {
	var ids []uint64
	for _, arg := range args {
		id, err := strconv.ParseUint(arg, 10, 64)
		if err != nil {
			return nil, usageErrorf("%q is not the id of an alert; nrcast list has them", arg)
		}
		ids = append(ids, id)
	}
	return ids, nil
}
