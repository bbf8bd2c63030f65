// Command nrcast is the broadcast side of a 5G gNB, for labs.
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

// The exit codes.
const (
	succeeded = iota
	failed
	wrongCall
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	log := logrus.New()
	log.SetOutput(stderr)

	root := &cobra.Command{
		Use:           "nrcast",
		Short:         "The broadcast side of a 5G gNB, for labs. Never transmit its output on public spectrum.",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(
		demoCommand(log), serveCommand(log), sendCommand(), cancelCommand(), listCommand(), mbsCommand(),
		ueCommand(log), buildCommand(log), decodeCommand(), versionCommand(),
	)
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)

	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return succeeded
	}
	fmt.Fprintf(stderr, "nrcast: %v\n", err)
	if _, isFailure := errors.AsType[failure](err); isFailure {
		return failed
	}
	fmt.Fprintf(stderr, "See '%s --help'.\n", command.CommandPath())
	return wrongCall
}

// A failure is an error in carrying out a command. Every other error, which
// includes all of cobra's, is a wrong call.
type failure struct{ error }

// A misuse is a wrong call that shows only once the command runs.
type misuse struct{ error }

func misusef(format string, args ...any) error { return misuse{fmt.Errorf(format, args...)} }

// action marks the errors of a command as failures, but for a misuse.
func action(do func(*cobra.Command, []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		err := do(command, args)
		if _, isMisuse := errors.AsType[misuse](err); err == nil || isMisuse {
			return err
		}
		return failure{err}
	}
}
