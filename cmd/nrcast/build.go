package main

import (
	"fmt"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/cli/build"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/text/textfile"
	"github.com/nrcast/nrcast/plugin"
)

func buildCommand(log logrus.FieldLogger) *cobra.Command {
	command := &cobra.Command{
		Use:   "build [flags] PDU...",
		Short: "Give NGAP PDUs to a node offline, and print its answers and its air",
		Long: `Give NGAP PDUs to a node offline, and print its answers and its air until
everything has been broadcast in full once. All PDUs arrive in slot 0, in order.
Each is hexadecimal, or - for one on each line of standard input.`,
		Example: "  nrcast build 00330021000005002300021100005f00026410005700020000002f00020000007d40020180",
	}
	flags := command.Flags()
	profile, capturePath := profileFlag(command), pcapFlag(command)
	configPath := flags.String("config", "", "take the node from the gnb section of this `file`")
	sib1 := flags.String("sib1", "", "the first cell's own SIB1, a BCCH-DL-SCH message in `hex`")
	asJSON := jsonFlag(command)

	command.RunE = action(func(command *cobra.Command, args []string) error {
		if len(args) == 0 && !flags.Changed("sib1") && !flags.Changed("config") {
			return misusef("give at least one PDU, or - to read them from standard input")
		}
		node, err := nodeConfig(*configPath)
		if err != nil {
			return err
		}
		if flags.Changed("profile") {
			node.Profile = *profile
		}
		if flags.Changed("sib1") {
			if node.Cells[0].SIB1, err = textfile.Hex(*sib1); err != nil {
				return misusef("--sib1: %w", err)
			}
		}
		pdus, err := readMessages(command, args)
		if err != nil {
			return err
		}
		return withCapture(*capturePath, func(capture *pcap.Writer) error {
			build := build.Build{Config: node, Out: command.OutOrStdout(), JSON: *asJSON, Capture: capture, Log: log}
			return build.Run(pdus)
		})
	})
	return command
}

func nodeConfig(path string) (plugin.Config, error) {
	if path == "" {
		return plugin.DefaultConfig(), nil
	}
	file, err := config.Load(path)
	if err != nil {
		return plugin.Config{}, err
	}
	if file.GNB == nil {
		return plugin.Config{}, fmt.Errorf("%s has no gnb section", path)
	}
	return file.GNB.Node, nil
}
