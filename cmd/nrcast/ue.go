package main

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/adapters/ueransim"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/cli/phone"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/rrc"
)

func ueCommand(log logrus.FieldLogger) *cobra.Command {
	command := &cobra.Command{
		Use:     "ue",
		Short:   "Be a phone on the radio link, and print its alerts, its MBS sessions and why it is silent",
		Example: `  nrcast ue --position 24.78,120.99 --expect "Leave the coast" --timeout 30s`,
		Args:    cobra.NoArgs,
	}
	flags, run := command.Flags(), phone.Receiver{Log: log}
	link := flags.String("gnb", "127.0.0.1", "`address` of the cell's linkIp")
	var cell rrc.CellIdentity
	numberFlag(command, &cell, "cell", 1<<rrc.NR.CellIdentityBits()-1, "`nci` of the cell, where the address has several (default its first)")
	readUE, asJSON := ueFlags(command, &run), jsonFlag(command)
	flags.StringVar(&run.Expect, "expect", "", "succeed once an alert or a received session has this `text`, and fail if none has")
	timeout := flags.Duration("timeout", 0, "stop after this long")
	command.RunE = action(func(command *cobra.Command, _ []string) error {
		host, err := endpoint.ParseHost(*link, ueransim.Port)
		if err != nil {
			return misusef("--gnb: %w", err)
		}
		if *timeout < 0 || flags.Changed("expect") && run.Expect == "" {
			return misusef("--timeout cannot be negative, nor --expect empty")
		}
		if err := readUE(); err != nil {
			return err
		}
		ctx, cancel := context.WithCancel(command.Context())
		defer cancel()
		if *timeout > 0 {
			defer time.AfterFunc(*timeout, cancel).Stop()
		}
		address, err := host.Resolve(ctx)
		if err != nil {
			return err
		}
		if run.Link, err = ueransim.Dial(address, rrc.Optional[rrc.CellIdentity]{Value: cell, Present: flags.Changed("cell")}); err != nil {
			return err
		}
		defer run.Link.Close()
		log.Infof("looking for a cell at %s", address)
		run.Out, run.JSON = command.OutOrStdout(), *asJSON
		return run.Run(ctx)
	})
	return command
}

// ueFlags returns a function that reads what the phone is and where.
func ueFlags(command *cobra.Command, run *phone.Receiver) func() error {
	flags, profile := command.Flags(), profileFlag(command)
	numberFlag(command, &run.Config.ID, "id", math.MaxInt64, "`5G-S-TMSI`, which sets the paging occasion")
	flags.BoolVar(&run.Config.ShowTests, "show-tests", false, "show ETWS tests, which phones drop")
	position := flags.String("position", "", "`lat,lon` of the phone; without one it shows a fenced alert after 30 s")
	track := flags.String("track", "", "travel along the lines in this GeoJSON `file`")
	speed := flags.Float64("speed", 30, "`metres` a second along the track")
	sessions := flags.StringSlice("session", nil, "`TMGI` of an MBS session to receive, as in 000001 (repeatable)")
	command.MarkFlagsMutuallyExclusive("position", "track")
	return func() error {
		run.Config.Profile, run.Config.Services = *profile, make([]rrc.TMGI, len(*sessions))
		for i, text := range *sessions {
			if err := run.Config.Services[i].UnmarshalText([]byte(text)); err != nil {
				return misusef("--session: %w", err)
			}
		}
		if *position != "" {
			point, err := notation.Point(*position)
			if run.Config.Position = &point; err != nil {
				return misusef("--position: %w", err)
			}
		}
		if run.Speed = geo.Metres(*speed); !(*speed > 0) {
			return misusef("--speed must be more than 0")
		} else if *track == "" {
			return nil
		}
		data, err := readInput(command, *track)
		if err != nil {
			return err
		}
		if run.Track, err = notation.GeoJSONTrack(data); err != nil {
			return fmt.Errorf("%s: %w", *track, err)
		}
		return nil
	}
}
