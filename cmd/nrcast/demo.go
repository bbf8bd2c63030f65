package main

import (
	"slices"
	"strings"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/cli/demo"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

type demoFlags struct {
	log         logrus.FieldLogger
	capturePath string
	web         bool
	listen      string
	scene       string
}

func demoCommand(log logrus.FieldLogger) *cobra.Command {
	f := &demoFlags{log: log}
	command := &cobra.Command{
		Use:   "demo",
		Short: "Send warnings from an AMF to two phones, on loopback and with no set-up",
		Args:  cobra.NoArgs,
		RunE:  markFailures(f.run),
	}

	addPCAPFlag(command, &f.capturePath)
	flags := command.Flags()
	flags.BoolVar(&f.web, "web", false, "run a lab with the web console, until interrupted")
	flags.StringVar(&f.listen, "listen", "127.0.0.1", "loopback `address` of the console, with or without a port")
	flags.StringVar(&f.scene, "scene", demo.SceneNames()[0],
		"`name` of the console's first scene: "+strings.Join(demo.SceneNames(), " or "))
	return command
}

func (f *demoFlags) run(command *cobra.Command, _ []string) error {
	if command.Flags().Changed("listen") && !f.web {
		return usageErrorf("--listen is the address of the console; give --web with it")
	}
	if command.Flags().Changed("scene") && !f.web {
		return usageErrorf("--scene is what the console shows; give --web with it")
	}
	if !slices.Contains(demo.SceneNames(), f.scene) {
		return usageErrorf("--scene: there is no %q; give %s", f.scene, strings.Join(demo.SceneNames(), " or "))
	}
	return withCapture(f.capturePath, f.log, func(capture *pcap.Writer) error {
		if f.web {
			return f.runWeb(command, capture)
		}
		return demo.Run(command.Context(), command.OutOrStdout(), capture, f.log)
	})
}

// runWeb serves only on loopback, because the demo's console has no token.
func (f *demoFlags) runWeb(command *cobra.Command, capture *pcap.Writer) error {
	address, err := endpoint.ParseHost(f.listen, httpapi.DefaultPort)
	if err != nil || !httpapi.IsLoopback(f.listen) {
		return usageErrorf("--listen: %q is not a loopback address; for any other, use serve with a token", f.listen)
	}
	web := demo.Web{Listen: address, Out: command.OutOrStdout(), Capture: capture, Log: f.log}
	return web.Run(command.Context(), f.scene)
}
