package main

import (
	"cmp"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/server"
	"github.com/nrcast/nrcast/internal/server/config"
)

func serveCommand(log *logrus.Logger) *cobra.Command {
	command := &cobra.Command{
		Use:     "serve --config FILE",
		Short:   "Run the roles that a file has sections for: gnb, gateway and cbc",
		Example: "  nrcast serve --config examples/standalone.yaml",
		Args:    cobra.NoArgs,
	}
	path, capturePath := command.Flags().String("config", "", "the configuration `file`"), pcapFlag(command)
	command.RunE = action(func(command *cobra.Command, _ []string) error {
		if *path == "" {
			return misusef("give --config")
		}
		file, err := config.Load(*path)
		if err != nil {
			return err
		}
		if log.SetLevel(file.LogLevel); file.LogFormat == "json" {
			log.SetFormatter(new(logrus.JSONFormatter))
		}
		run := func(capture *pcap.Writer) error {
			server, err := server.New(command.Context(), file, capture, log)
			if err != nil {
				return err
			}
			return server.Run(command.Context())
		}
		if path := cmp.Or(*capturePath, file.PCAP); path != "" {
			return withCapture(path, run)
		}
		return run(nil)
	})
	return command
}
