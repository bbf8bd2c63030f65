package main

import (
	"context"
	"errors"
	"math"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

func cancelCommand() *cobra.Command {
	command := &cobra.Command{Use: "cancel [flags] ID...", Short: "Take alerts off the air, by the ids that send and list print"}
	remote, asJSON := remoteFlags(command), jsonFlag(command)
	all := command.Flags().Bool("all", false, "cancel every live alert")
	command.RunE = action(func(command *cobra.Command, args []string) error {
		if *all == (len(args) > 0) {
			return misusef("give the ids of alerts, or --all")
		}
		var ids []uint64
		for _, arg := range args {
			id, err := strconv.ParseUint(arg, 10, 64)
			if ids = append(ids, id); err != nil {
				return misusef("%q is not the id of an alert; nrcast list has them", arg)
			}
		}
		return remote.call(command, func(ctx context.Context, client *httpapi.Client, root string) (faults error) {
			centre := cbc.Client{Client: client, Root: root}
			if *all {
				open, err := centre.List(ctx, math.MaxInt, true)
				if err != nil {
					return err
				}
				for _, a := range open {
					ids = append(ids, a.ID)
				}
			}
			for _, id := range ids {
				a, err := centre.Cancel(ctx, id)
				if err == nil {
					err = show(command, *asJSON, &a)
				}
				if err == nil && a.Problems != nil && !errors.Is(faults, errIncomplete) {
					err = errIncomplete
				}
				faults = errors.Join(faults, err)
			}
			return faults
		})
	})
	return command
}
