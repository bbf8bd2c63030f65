package main

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

func listCommand() *cobra.Command {
	command := &cobra.Command{Use: "list", Short: "Show the alerts that were sent, the newest first", Args: cobra.NoArgs}
	remote, asJSON := remoteFlags(command), jsonFlag(command)
	limit := uint16(20)
	numberFlag(command, &limit, "limit", math.MaxUint16, fmt.Sprintf("the `most` to show, or 0 for all (default %d)", limit))
	open := command.Flags().Bool("open", false, "only those that are live or still to be stopped")
	command.RunE = action(func(command *cobra.Command, _ []string) error {
		return remote.call(command, func(ctx context.Context, client *httpapi.Client, root string) error {
			list, err := cbc.Client{Client: client, Root: root}.List(ctx, cmp.Or(int(limit), math.MaxInt), *open)
			if err == nil && len(list) == 0 {
				fmt.Fprintf(command.ErrOrStderr(), "There are no alerts.\n")
			}
			for _, a := range list {
				err = cmp.Or(err, show(command, *asJSON, a))
			}
			return err
		})
	})
	return command
}
