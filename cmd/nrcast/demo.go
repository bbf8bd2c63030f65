package main

import (
	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/cli/demo"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

func demoCommand(log logrus.FieldLogger) *cobra.Command {
	command := &cobra.Command{
		Use:   "demo",
		Short: "Send warnings from an AMF to two phones, on loopback and with no set-up",
		Args:  cobra.NoArgs,
	}
	capturePath := pcapFlag(command)
	console := command.Flags().Bool("web", false, "run a lab with the web console, until interrupted")
	listen := command.Flags().String("listen", "127.0.0.1", "loopback `address` of the console, with or without a port")
	command.RunE = action(func(command *cobra.Command, _ []string) error {
		return withCapture(*capturePath, func(capture *pcap.Writer) error {
			if *console {
				address, err := endpoint.ParseHost(*listen, httpapi.DefaultPort)
				if err != nil || !httpapi.IsLoopback(*listen) {
					return misusef("--listen: %q is not a loopback address; for any other, use serve with a token", *listen)
				}
				return demo.Web(command.Context(), address, command.OutOrStdout(), capture, log)
			}
			return demo.Run(command.Context(), command.OutOrStdout(), capture, log)
		})
	})
	return command
}
