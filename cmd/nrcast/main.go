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

	root := rootCommand(log)
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)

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
		Use:           "nrcast",
		Short:         "The broadcast side of a 5G gNB, for labs. Never transmit its output on public spectrum.",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(
		demoCommand(log),
		serveCommand(log),
		sendCommand(),
		cancelCommand(),
		listCommand(),
		nodesCommand(),
		mbsCommand(),
		ueCommand(log),
		buildCommand(log),
		decodeCommand(),
		checkCommand(),
		simulateCommand(log),
		versionCommand(),
	)
	addCompletions(root)
	return root
}
