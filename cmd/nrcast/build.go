package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/cli/build"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/text/terminal"
	"github.com/nrcast/nrcast/internal/text/textfile"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

type buildFlags struct {
	log         logrus.FieldLogger
	configPath  string
	profile     rrc.Profile
	sib1        string
	capturePath string
	asJSON      bool
}

func buildCommand(log logrus.FieldLogger) *cobra.Command {
	f := &buildFlags{log: log}
	command := &cobra.Command{
		Use:   "build [flags] PDU...",
		Short: "Print what a gNB answers and broadcasts for NGAP PDUs",
		Long: `Give NGAP PDUs to a gNB offline, and print its answers and what it broadcasts,
until everything has gone out in full once. All PDUs arrive in slot 0, in order.
Each is hexadecimal, or - for one on each line of standard input. That may also have
dumps, arrays, or what send --dry-run --json prints.`,
		Example: `  nrcast build 00330021000005002300021100005f00026410005700020000002f00020000007d40020180
  nrcast send --dry-run --json --type severe --everywhere "Stay indoors" | nrcast build -`,
		RunE: markFailures(f.run),
	}

	flags := command.Flags()
	flags.StringVar(&f.configPath, "config", "", "take the node from the gnb section of this `file`")
	flags.StringVar(&f.sib1, "sib1", "", "the first cell's own SIB1, a BCCH-DL-SCH message in `hex`")
	addProfileFlag(command, &f.profile)
	addPCAPFlag(command, &f.capturePath)
	addJSONFlag(command, &f.asJSON)
	return command
}

func (f *buildFlags) run(command *cobra.Command, args []string) error {
	// A node with SIBs of its own has something to show even without a PDU.
	hasOwnNode := command.Flags().Changed("sib1") || command.Flags().Changed("config")
	if len(args) == 0 && !hasOwnNode {
		return usageErrorf("give at least one PDU, or - to read them from standard input")
	}
	node, err := f.nodeConfig(command)
	if err != nil {
		return err
	}
	pdus, err := readMessages(command, args)
	if err != nil {
		return err
	}
	if err := checkNotWrapped(pdus); err != nil {
		return err
	}

	out := terminal.Writer{To: command.OutOrStdout()}
	return withCapture(f.capturePath, f.log, func(capture *pcap.Writer) error {
		options := build.Options{Node: node, Out: out, JSON: f.asJSON, Capture: capture, Log: f.log}
		return build.Run(options, pdus)
	})
}

// checkNotWrapped refuses a PDU that the next lines complete. One that is only
// truncated goes to the node, whose answer may be what the user is after.
func checkNotWrapped(pdus []textfile.HexMessage) error {
	for i, first := range pdus {
		_, cutShort := free5gc.Parse(first.Octets)
		if first.Line != 0 && isCutShort(cutShort) && isCompletedBy(first.Octets, pdus[i+1:]) {
			return atLine(first, cutShort)
		}
	}
	return nil
}

// isCompletedBy reports whether the start of a PDU goes on in lines that are no PDUs themselves.
func isCompletedBy(start []byte, following []textfile.HexMessage) bool {
	joined := slices.Clone(start)
	for _, next := range following {
		if _, err := free5gc.Parse(next.Octets); err == nil {
			return false
		}
		joined = append(joined, next.Octets...)
		if _, err := free5gc.Parse(joined); !isCutShort(err) {
			return err == nil
		}
	}
	return false
}

// nodeConfig returns the node of --config, as --profile and --sib1 change it.
func (f *buildFlags) nodeConfig(command *cobra.Command) (plugin.Config, error) {
	node, err := loadNodeConfig(command.Context(), f.configPath, f.log)
	if err != nil {
		return plugin.Config{}, err
	}
	if command.Flags().Changed("profile") {
		node.Profile = f.profile
	}
	if command.Flags().Changed("sib1") {
		if node.Cells[0].SIB1, err = textfile.Hex(f.sib1); err != nil {
			return plugin.Config{}, usageErrorf("--sib1: %w", err)
		}
	}
	return node, nil
}

// loadNodeConfig returns the gnb section of a file, or the default node if path is empty.
func loadNodeConfig(ctx context.Context, path string, log logrus.FieldLogger) (plugin.Config, error) {
	if path == "" {
		return plugin.DefaultConfig(), nil
	}
	file, err := loadUnlessDone(ctx, path, config.Load)
	if err != nil {
		return plugin.Config{}, err
	}
	if file.GNB == nil {
		return plugin.Config{}, fmt.Errorf("%s has no gnb section", path)
	}
	for _, note := range file.Notes {
		log.WithField("file", path).Warn(note)
	}
	return file.GNB.Node, nil
}
