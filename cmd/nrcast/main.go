// Command nrcast is the broadcast side of a 5G gNB, for labs.
//
// Each subcommand has a file of its name, with a struct of its flags and a run method.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/text/terminal"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// run carries out one command line, and returns the exit code.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	log := logrus.New()
	log.SetOutput(stderr)
	log.SetFormatter(&logrus.TextFormatter{DisableColors: !terminal.ScreenOf(stderr).HasColour})

	root := rootCommand(log)
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	wrapFlagHelp(root, terminal.ScreenOf(stdout))

	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return exitSuccess
	}
	printError(stderr, err)
	if errors.Is(err, errUnconfirmed) || errors.Is(err, errWaitsForBeam) || errors.Is(err, errSessionWaits) {
		return exitUnconfirmed
	}
	if isFailure(err) {
		return exitFailure
	}
	fmt.Fprintf(stderr, "See '%s --help'.\n", command.CommandPath())
	return exitUsage
}

func rootCommand(log *logrus.Logger) *cobra.Command {
	root := &cobra.Command{
		Use:   "nrcast",
		Short: "The broadcast side of a 5G gNB, for labs",
		Long: `nrcast is the broadcast side of a 5G gNB: public warnings and MBS sessions.
It is for labs. Never transmit its output on public spectrum.

Results go to standard output, and logs to standard error. The exit code is 0
for success, 1 for a failure and 2 for a wrong call; send and mbs also have 3.
Only a terminal gets colour, and none if NO_COLOR is set.`,
		Example: `  nrcast demo
  nrcast demo --web`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	addGroup(root, "Run a lab:", demoCommand(log), serveCommand(log), ueCommand(log))
	addGroup(root, "Talk to a running server:",
		sendCommand(), cancelCommand(), listCommand(), nodesCommand(), mbsCommand())
	addGroup(root, "Work without a server:", simulateCommand(log), checkCommand(), buildCommand(log), decodeCommand())
	root.AddCommand(versionCommand())
	addCompletions(root)
	return root
}
