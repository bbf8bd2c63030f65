package main

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/transport/namf"
)

type sessionForgetFlags struct {
	server serverFlags
	asJSON bool
}

func sessionForgetCommand() *cobra.Command {
	f := new(sessionForgetFlags)
	command := &cobra.Command{
		Use:   "forget [flags] NAME",
		Short: "Stop waiting for a gNB that has left for good",
		Long: `Stop waiting for a gNB that has left for good, and print the sessions that it
may still be broadcasting. "nrcast mbs list" has the names.`,
		Example: `  nrcast mbs forget "gNB 1 of 208/93"`,
		Args:    cobra.MinimumNArgs(1),
		RunE:    markFailures(f.run),
	}
	f.server.addTo(command)
	addJSONFlag(command, &f.asJSON)
	return command
}

// run joins its arguments, as a name has spaces and may be typed without quotes.
func (f *sessionForgetFlags) run(command *cobra.Command, args []string) error {
	return f.server.withAMF(command.Context(), func(ctx context.Context, amf namf.Client) error {
		gnb, err := amf.ForgetGNB(ctx, strings.Join(args, " "))
		if err != nil {
			return err
		}
		return printResult(command, f.asJSON, forgottenGNB(gnb))
	})
}

// A forgottenGNB is what mbs forget prints.
type forgottenGNB namf.ForgottenGNB

func (g forgottenGNB) String() string {
	if len(g.Contexts) == 0 {
		return g.Node + " is forgotten. It has no session to stop.\n"
	}
	return g.Node + " is forgotten. If it is still running, it may be broadcasting:\n" +
		"  session " + strings.Join(g.Contexts, "\n  session ") + "\nSwitch it off to be sure.\n"
}
