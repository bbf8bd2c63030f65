package main

import (
	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/demo"
)

func demoCommand(log logrus.FieldLogger) *cobra.Command {
	command := &cobra.Command{
		Use:   "demo",
		Short: "Send warnings from an AMF to two phones, on loopback and with no set-up",
		Args:  cobra.NoArgs,
	}
	capturePath := pcapFlag(command)
	command.RunE = action(func(command *cobra.Command, _ []string) error {
		return withCapture(*capturePath, func(capture *pcap.Writer) error {
			return demo.Run(command.Context(), command.OutOrStdout(), capture, log)
		})
	})
	return command
}
