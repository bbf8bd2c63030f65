package main

import (
	"context"
	"fmt"
	"math"
	"net/netip"
	"time"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/adapters/ueransim"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/cli/phone"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

type ueFlags struct {
	log logrus.FieldLogger

	gnb         string
	capturePath string
	cell        rrc.CellIdentity
	cellText    string

	config    ue.Config
	sessions  []string
	position  string
	trackPath string
	speed     float64

	asJSON  bool
	verbose bool
	expect  string
	timeout time.Duration
}

func ueCommand(log logrus.FieldLogger) *cobra.Command {
	f := &ueFlags{log: log}
	command := &cobra.Command{
		Use:   "ue",
		Short: "Run a phone, and print its alerts or why it shows none",
		Long: `Run a simulated phone on the radio link of a running server, or on a capture.

It prints each alert that it shows, each MBS session that it receives, and once
each reason why it shows nothing. --verbose and --json have all that it does.

It runs until it is interrupted, --timeout is over or the capture ends. With
--expect it exits with 0 as soon as the text appears, and with 1 if it never does.`,
		Example: `  nrcast ue --position 24.78,120.99 --expect "Leave the coast" --timeout 30s
  nrcast ue --position 24.78,120.99 --pcap du-mac.pcap`,
		Args: cobra.NoArgs,
		RunE: markFailures(f.run),
	}

	flags := command.Flags()
	flags.StringVar(&f.gnb, "gnb", "127.0.0.1", "`address` of the cell's radio link, its linkIp in the configuration")
	flags.StringVar(&f.capturePath, "pcap", "",
		"listen to this pcap or pcapng `file`, or - for standard input, in the capture's own time")
	command.MarkFlagsMutuallyExclusive("gnb", "pcap")
	flags.Func("cell",
		"listen to the cell with this `identity`, such as 0x10, where there are several (default the first)", f.setCell)

	addProfileFlag(command, &f.config.Profile)
	flags.TextVar(&f.config.Model, "model", ue.Default,
		"`model` of the phone: default, strict (the least that the specifications allow) or android")
	flags.DurationVar(&f.config.SIB1Delay.Value, "sib1-delay", 0,
		"time that the phone needs before it can use a SIB1 (default 20ms if strict, otherwise 0)")
	addNumberFlag(command, &f.config.ID, "id", math.MaxInt64,
		"the phone's 5G-S-TMSI, a `number` that decides when it is paged (default 0)")
	flags.BoolVar(&f.config.ShowTests, "show-tests", false, "show the tests and exercises that phones drop")
	flags.StringSliceVar(&f.sessions, "session", nil, "`TMGI` of an MBS session to receive, as in 000001 (repeatable)")
	flags.StringVar(&f.position, "position", "",
		"`lat,lon` of the phone; without one it shows a geo-fenced alert after 30 s")
	flags.StringVar(&f.trackPath, "track", "", "travel along the lines in this GeoJSON `file`")
	flags.Float64Var(&f.speed, "speed", 30, "`metres` a second along the track")
	command.MarkFlagsMutuallyExclusive("position", "track")

	addJSONFlag(command, &f.asJSON)
	flags.BoolVarP(&f.verbose, "verbose", "v", false,
		"also print each paging, each SIB that is read, and each repeat of a reason")
	flags.StringVar(&f.expect, "expect", "",
		"succeed once an alert or a received session has this `text`, and fail if none has")
	flags.DurationVar(&f.timeout, "timeout", 0, "stop after this long in real time, as in 30s")
	return command
}

// setCell keeps the text as well, for advice if there is no such cell.
func (f *ueFlags) setCell(text string) error {
	id, err := notation.Number(text, 0, 1<<rrc.NR.CellIdentityBits()-1)
	f.cell = rrc.CellIdentity(id)
	f.cellText = text
	return err
}

func (f *ueFlags) run(command *cobra.Command, _ []string) error {
	host, err := endpoint.ParseHost(f.gnb, ueransim.Port)
	if err != nil {
		return usageErrorf("--gnb: %w", err)
	}
	if err := f.checkCaptureFlags(command); err != nil {
		return err
	}
	options, err := f.phoneOptions(command)
	if err != nil {
		return err
	}

	ctx, cancel := context.WithCancel(command.Context())
	defer cancel()
	if f.timeout > 0 {
		timer := time.AfterFunc(f.timeout, cancel)
		defer timer.Stop()
	}

	if f.capturePath != "" {
		return f.replay(ctx, command, options)
	}
	return f.listen(ctx, host, options)
}

// listen runs the phone on the radio link.
func (f *ueFlags) listen(ctx context.Context, host endpoint.Host, options phone.Options) error {
	address, err := f.awaitAddress(ctx, host)
	if err != nil {
		return err
	}
	link, err := ueransim.Dial(address, options.Cell)
	if err != nil {
		return err
	}
	defer link.Close()

	f.log.Infof("looking for a cell at %s", address)
	return phone.Run(ctx, link, options)
}

// awaitAddress looks a host up until it is found, as a container has no name until it runs.
func (f *ueFlags) awaitAddress(ctx context.Context, host endpoint.Host) (netip.AddrPort, error) {
	address, err := host.Resolve(ctx)
	if err != nil {
		f.log.WithError(err).Warn("waiting for the name in --gnb to resolve")
	}
	firstErr := err
	for err != nil {
		role.Sleep(ctx, time.Second)
		if ctx.Err() != nil {
			return address, firstErr
		}
		address, err = host.Resolve(ctx)
	}
	return address, nil
}

// phoneOptions checks the flags that describe the phone, and reads its track.
func (f *ueFlags) phoneOptions(command *cobra.Command) (phone.Options, error) {
	expectsNothing := command.Flags().Changed("expect") && f.expect == ""
	if f.timeout < 0 || expectsNothing {
		return phone.Options{}, usageErrorf("--timeout cannot be negative, nor --expect empty")
	}
	config, err := f.ueConfig(command)
	if err != nil {
		return phone.Options{}, err
	}
	if f.speed <= 0 || math.IsNaN(f.speed) {
		return phone.Options{}, usageErrorf("--speed must be more than 0")
	}
	track, err := f.readTrack(command)
	if err != nil {
		return phone.Options{}, err
	}

	return phone.Options{
		UE:       config,
		Cell:     rrc.Optional[rrc.CellIdentity]{Value: f.cell, Present: command.Flags().Changed("cell")},
		CellText: f.cellText,
		Track:    track,
		Speed:    geo.Metres(f.speed),
		Expect:   f.expect,
		Verbose:  f.verbose,
		JSON:     f.asJSON,
		Out:      command.OutOrStdout(),
		Log:      f.log,
	}, nil
}

// ueConfig completes the UE's configuration with its SIB1 delay, its sessions and its position.
func (f *ueFlags) ueConfig(command *cobra.Command) (ue.Config, error) {
	config := f.config
	config.SIB1Delay.Present = command.Flags().Changed("sib1-delay")
	if config.SIB1Delay.Value < 0 {
		return ue.Config{}, usageErrorf("--sib1-delay cannot be negative")
	}

	config.Services = make([]rrc.TMGI, len(f.sessions))
	for i, text := range f.sessions {
		if err := config.Services[i].UnmarshalText([]byte(text)); err != nil {
			return ue.Config{}, usageErrorf("--session: %w", err)
		}
	}

	if f.position != "" {
		position, err := notation.Point(f.position)
		if err != nil {
			return ue.Config{}, usageErrorf("--position: %w", err)
		}
		config.Position = &position
	}
	return config, nil
}

// readTrack returns nil without --track.
func (f *ueFlags) readTrack(command *cobra.Command) (notation.Track, error) {
	if f.trackPath == "" {
		return nil, nil
	}
	data, err := readInput(command, f.trackPath)
	if err != nil {
		return nil, err
	}
	track, notes, err := notation.GeoJSONTrack(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.trackPath, err)
	}
	for _, note := range notation.Labelled(f.trackPath, notes) {
		command.PrintErrln("note:", note)
	}
	return track, nil
}
