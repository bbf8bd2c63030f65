package main

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/sim/scenario"
	"github.com/nrcast/nrcast/rrc"
)

const (
	maxPhonesInTimeline = 10
	progressInterval    = 2 * time.Second
)

type simulateFlags struct {
	log         logrus.FieldLogger
	profile     rrc.Profile
	capturePath string
	timeline    bool
	asJSON      bool
}

func simulateCommand(log logrus.FieldLogger) *cobra.Command {
	f := &simulateFlags{log: log}
	command := &cobra.Command{
		Use:   "simulate [flags] FILE",
		Short: "Run a scenario of cells, phones and alerts in simulated time",
		Long: `Run a YAML scenario in simulated time, and print whom its alerts reached and when.
The same file always gives the same result. docs/scenarios.md describes it.

The exit code is 1 if an expectation fails, and 2 if the file has a mistake.`,
		Example: "  nrcast simulate examples/scenarios/mbs-ferry.yaml",
		Args:    cobra.ExactArgs(1),
		RunE:    markFailures(f.run),
	}

	addProfileFlag(command, &f.profile)
	command.Flags().Lookup("profile").DefValue = "that of the file"
	addPCAPFlag(command, &f.capturePath)
	addJSONFlag(command, &f.asJSON)
	command.Flags().BoolVar(&f.timeline, "timeline", false, "print what happens when (the default for up to 10 phones)")
	return command
}

func (f *simulateFlags) run(command *cobra.Command, args []string) error {
	s, err := loadUnlessDone(command.Context(), args[0], scenario.Load)
	if err != nil && command.Context().Err() == nil {
		return usageError{error: err}
	}
	if err != nil {
		return err
	}
	for _, note := range s.Notes() {
		fmt.Fprintf(command.ErrOrStderr(), "note: %s\n", note)
	}
	if !command.Flags().Changed("timeline") {
		f.timeline = s.Phones() <= maxPhonesInTimeline
	}
	play := func(capture *pcap.Writer) error { return f.play(command, s, capture) }
	return withCapture(f.capturePath, f.log, play)
}

func (f *simulateFlags) play(command *cobra.Command, s *scenario.Scenario, capture *pcap.Writer) error {
	options := scenario.Options{
		Profile:    rrc.Optional[rrc.Profile]{Value: f.profile, Present: command.Flags().Changed("profile")},
		OnProgress: progressPrinter(command.ErrOrStderr(), s.Duration(), time.Now),
	}
	if f.capturePath != "" {
		options.Capture = capture
	}
	var printErr error
	if f.timeline {
		options.OnEntry = func(entry scenario.Entry) {
			if printErr == nil {
				printErr = printResult(command, f.asJSON, entry)
			}
		}
	}

	summary, err := s.Run(command.Context(), options)
	if err != nil && command.Context().Err() == nil {
		return usageError{error: err}
	}
	if err != nil {
		return err
	}
	if err := errors.Join(printErr, printResult(command, f.asJSON, summary.Summary)); err != nil {
		return err
	}
	if failed := summary.Failed(); len(failed) > 0 {
		return fmt.Errorf("%d of %d expectations failed, the first in line %d: %s",
			len(failed), len(summary.Verdicts), failed[0].Line, failed[0].Why)
	}
	return nil
}

// progressPrinter says how far a run has come, at intervals of real time. A short run prints nothing.
func progressPrinter(out io.Writer, total time.Duration, now func() time.Time) func(time.Duration) {
	last := now()
	return func(done time.Duration) {
		if now().Sub(last) >= progressInterval {
			last = now()
			fmt.Fprintf(out, "simulated %s of %s\n", done, total)
		}
	}
}
