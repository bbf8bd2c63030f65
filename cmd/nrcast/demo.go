package main

import (
	"fmt"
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
	log         *logrus.Logger
	capturePath string
	verbose     bool
	web         bool
	listen      string
	scene       string
}

func demoCommand(log *logrus.Logger) *cobra.Command {
	f := &demoFlags{log: log}
	command := &cobra.Command{
		Use:   "demo",
		Short: "Follow warnings from the core to two phones, with no set-up",
		Long: `Follow warnings and MBS sessions from the core to simulated phones. The demo
runs on loopback in simulated time, needs no set-up, and ends by itself.

With --web it runs a lab with a console in the browser, until you interrupt it.`,
		Example: `  nrcast demo
  nrcast demo --verbose --pcap demo.pcap
  nrcast demo --web --scene satellite`,
		Args: cobra.NoArgs,
		RunE: markFailures(f.run),
	}

	addPCAPFlag(command, &f.capturePath)
	flags := command.Flags()
	flags.BoolVarP(&f.verbose, "verbose", "v", false, "print every message on N2 and on the air")
	flags.BoolVar(&f.web, "web", false, "run a lab with the web console, until interrupted")
	flags.StringVar(&f.listen, "listen", "127.0.0.1",
		fmt.Sprintf("loopback `address` of the console; its port is %d unless you give one", httpapi.DefaultPort))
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
	if f.verbose && f.web {
		return usageErrorf("--verbose is for the printed story; with --web, the console has a timeline")
	}
	if !slices.Contains(demo.SceneNames(), f.scene) {
		return usageErrorf("--scene: there is no %q; give %s", f.scene, strings.Join(demo.SceneNames(), " or "))
	}
	return withCapture(f.capturePath, f.log, func(capture *pcap.Writer) error {
		if f.web {
			return f.runWeb(command, capture)
		}
		if !f.verbose {
			f.log.SetLevel(logrus.WarnLevel)
		}
		return demo.Run(command.Context(), command.OutOrStdout(), capture, f.log, f.verbose)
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
