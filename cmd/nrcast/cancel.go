package main

import (
	"context"
	"errors"
	"math"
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
		Short: "Take alerts off the air, by the ids that send and list print",
		RunE:  markFailures(f.run),
	}

	f.server.addTo(command)
	addJSONFlag(command, &f.asJSON)
	command.Flags().BoolVar(&f.all, "all", false, "cancel every live alert")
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
		if f.all {
			if ids, err = openAlertIDs(ctx, client); err != nil {
				return err
			}
		}
		return f.cancelEach(ctx, command, client, ids)
	})
}

// cancelEach goes on after an error, so that one wrong id leaves no other alert on the air.
func (f *cancelFlags) cancelEach(ctx context.Context, command *cobra.Command, client cbc.Client, ids []uint64) error {
	var errs error
	for _, id := range ids {
		cancelled, err := client.Cancel(ctx, id)
		if err != nil {
			errs = errors.Join(errs, err)
			continue
		}
		if err := printResult(command, f.asJSON, &cancelled); err != nil {
			errs = errors.Join(errs, err)
			continue
		}
		if cancelled.Problems != nil && !errors.Is(errs, errIncomplete) {
			errs = errors.Join(errs, errIncomplete)
		}
	}
	return errs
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

// openAlertIDs returns the alerts that are live, or that some cell has still to stop.
func openAlertIDs(ctx context.Context, client cbc.Client) ([]uint64, error) {
	const onlyOpen = true
	alerts, err := client.List(ctx, math.MaxInt, onlyOpen)
	if err != nil {
		return nil, err
	}
	var ids []uint64
	for _, open := range alerts {
		ids = append(ids, open.ID)
	}
	return ids, nil
}
