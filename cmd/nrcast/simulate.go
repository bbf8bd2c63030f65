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
	"github.com/nrcast/nrcast/internal/sim/study"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/internal/text/terminal"
	"github.com/nrcast/nrcast/rrc"
)

const (
	maxPhonesInTimeline = 10
	progressInterval    = 2 * time.Second
)

type simulateFlags struct {
	log         logrus.FieldLogger
	profile     rrc.Profile
	plan        study.Plan
	files       studyFiles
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

With --vary or --runs, or a study in the file, it runs many times and prints one table.
A key is written as in loss, phones.town.count or gnb.cells.paging.cycle, and its start
may be left out. docs/studies.md has more.

The exit code is 1 if an expectation fails while nothing is varied, and 2 for a mistake
in the file or in a key.`,
		Example: `  nrcast simulate examples/scenarios/mbs-ferry.yaml
  nrcast simulate examples/scenarios/flood.yaml --vary loss=0%,10%,30% \
      --vary paging.cycle=32,128 --runs 10 --report flood.html`,
		Args: cobra.ExactArgs(1),
		RunE: markFailures(f.run),
	}

	addProfileFlag(command, &f.profile)
	command.Flags().Lookup("profile").DefValue = "that of the file"
	addPCAPFlag(command, &f.capturePath)
	addJSONFlag(command, &f.asJSON)
	command.Flags().BoolVar(&f.timeline, "timeline", false, "print what happens when (the default for up to 10 phones)")
	f.addPlanFlags(command)
	f.files.addFlags(command)
	return command
}

func (f *simulateFlags) addPlanFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.Func("set", "change a key of the file, as `KEY=VALUE`; may be repeated", f.set)
	flags.Func("vary", "run with each value of a key, as `KEY=A,B,C`; may be repeated", func(text string) error {
		axis, err := study.ParseAxis(text)
		f.plan.Vary = append(f.plan.Vary, axis)
		return err
	})
	flags.Func("runs", "run each combination with `N` seeds", func(text string) error {
		seeds, err := notation.Number(text, 1, study.MaxSeeds)
		f.plan.Seeds = int(seeds)
		return err
	})
}

func (f *simulateFlags) set(text string) error {
	setting, err := study.ParseSetting(text)
	f.plan.Set = append(f.plan.Set, setting)
	return err
}

func (f *simulateFlags) run(command *cobra.Command, args []string) error {
	if command.Flags().Changed("profile") {
		if err := f.set("gnb.profile=" + f.profile.String()); err != nil {
			return err
		}
	}
	load := func(path string) (*study.Study, error) { return study.Load(path, f.plan) }
	s, err := loadUnlessDone(command.Context(), args[0], load)
	if err != nil {
		return mistakeUnlessDone(command, err)
	}
	if s.Size() > 1 && (f.timeline || f.capturePath != "") {
		return usageErrorf("--timeline and --pcap are for one run, and this study has %d", s.Size())
	}
	if err := f.files.check(s); err != nil {
		return err
	}
	printNotes(command, s.Notes())
	if !command.Flags().Changed("timeline") {
		f.timeline = s.Size() == 1 && s.Variants[0].Scenario.Phones() <= maxPhonesInTimeline
	}
	play := func(capture *pcap.Writer) error { return f.play(command, s, capture) }
	return withCapture(f.capturePath, f.log, play)
}

// mistakeUnlessDone blames the file for an error, unless the command has been interrupted.
func mistakeUnlessDone(command *cobra.Command, err error) error {
	if command.Context().Err() != nil {
		return err
	}
	return usageError{error: err}
}

func printNotes(command *cobra.Command, notes []string) {
	for _, note := range notes {
		fmt.Fprintf(terminal.Writer{To: command.ErrOrStderr()}, "note: %s\n", note)
	}
}

func (f *simulateFlags) play(command *cobra.Command, s *study.Study, capture *pcap.Writer) error {
	options := progressOptions(command.ErrOrStderr(), s, time.Now)
	if f.capturePath != "" {
		options.Each.Capture = capture
	}
	var printErr error
	if f.timeline {
		options.Each.OnEntry = func(entry scenario.Entry) {
			if printErr == nil {
				printErr = printResult(command, f.asJSON, entry)
			}
		}
	}
	writer, err := f.files.open(s)
	if err != nil {
		return err
	}
	defer writer.close()
	options.OnResult = writer.onResult()

	if err := s.Run(command.Context(), options); err != nil {
		if writer.failed {
			return err
		}
		return mistakeUnlessDone(command, err)
	}
	return errors.Join(printErr, f.print(command, s), writer.finish(), judge(command, s))
}

// judge lets no expectation fail a comparison, whose variants are meant to differ from the scenario.
func judge(command *cobra.Command, s *study.Study) error {
	err := s.Verdict()
	if err != nil && len(s.Variants) > 1 {
		printNotes(command, []string{err.Error()})
		return nil
	}
	return err
}

// print gives one run its summary, and several a table. In JSON each has its summary.
func (f *simulateFlags) print(command *cobra.Command, s *study.Study) error {
	if s.Size() > 1 && !f.asJSON {
		printNotes(command, s.Refusals())
		return printResult(command, false, s.Table())
	}
	for _, v := range s.Variants {
		for _, run := range v.Runs {
			if err := printResult(command, f.asJSON, run); err != nil {
				return err
			}
		}
	}
	return nil
}

// progressOptions say how far the runs have come, at intervals of real time. Short ones print nothing.
func progressOptions(out io.Writer, s *study.Study, now func() time.Time) study.Options {
	last := now()
	say := func(progress string) {
		if t := now(); t.Sub(last) >= progressInterval {
			last = t
			fmt.Fprintf(out, "simulated %s\n", progress)
		}
	}
	var options study.Options
	if s.Size() > 1 {
		options.OnProgress = func(share float64) { say(fmt.Sprintf("%.0f%% of %d runs", 100*share, s.Size())) }
		return options
	}
	total := s.Variants[0].Scenario.Duration()
	options.Each.OnProgress = func(done time.Duration) { say(fmt.Sprintf("%s of %s", done, total)) }
	return options
}
