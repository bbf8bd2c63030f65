package main

import (
	"cmp"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/server"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/text/terminal"
)

type serveFlags struct {
	log         *logrus.Logger
	configPath  string
	capturePath string
}

func serveCommand(log *logrus.Logger) *cobra.Command {
	f := &serveFlags{log: log}
	command := &cobra.Command{
		Use:   "serve --config FILE",
		Short: "Run a gNB, a gateway or a CBC, as a configuration file says",
		Long: `Run each role that the configuration file has a section for, until interrupted.

  gnb      broadcasts warnings and MBS sessions, on a simulated radio or to a DU
  gateway  stands between gNBs and the AMF, and adds warnings and sessions to N2
  cbc      keeps alerts on the air until they end, and serves the web console

docs/configuration.md describes the file, and examples/ has some to start from.`,
		Example: "  nrcast serve --config examples/standalone.yaml",
		Args:    cobra.NoArgs,
		RunE:    markFailures(f.run),
	}

	command.Flags().StringVar(&f.configPath, "config", "", "the configuration `file`, in YAML")
	addPCAPFlag(command, &f.capturePath)
	return command
}

func (f *serveFlags) run(command *cobra.Command, _ []string) error {
	if f.configPath == "" {
		return usageErrorf("give --config")
	}
	file, err := loadUnlessDone(command.Context(), f.configPath, config.Load)
	if err != nil {
		return err
	}
	f.log.SetLevel(file.LogLevel)
	if file.LogFormat == "json" {
		f.log.SetFormatter(new(logrus.JSONFormatter))
		f.log.SetOutput(terminal.Writer{To: f.log.Out})
	}
	for _, note := range file.Notes {
		f.log.WithField("file", f.configPath).Warn(note)
	}

	serve := func(capture *pcap.Writer) error {
		roles, err := server.New(command.Context(), file, capture, f.log)
		if err != nil {
			return err
		}
		return roles.Run(command.Context())
	}
	capturePath := cmp.Or(f.capturePath, file.PCAP)
	if capturePath == "" {
		return serve(nil) // spares the roles the work of a capture that would be discarded
	}
	return withCapture(capturePath, f.log, serve)
}
