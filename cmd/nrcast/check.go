package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/cli/check"
	"github.com/nrcast/nrcast/internal/text/plural"
	"github.com/nrcast/nrcast/rrc"
)

type checkFlags struct {
	profile rrc.Profile
	asJSON  bool
}

func checkCommand() *cobra.Command {
	f := new(checkFlags)
	command := &cobra.Command{
		Use:   "check [flags] FILE",
		Short: "Say why a phone might not show the warnings of a capture",
		Long: `List the cells and warnings of a capture, and every reason why a phone might not
show one. FILE is pcap or pcapng, or - for standard input. It may have nrcast's own
air, MAC-NR, MAC-LTE, Wireshark's exported RRC PDUs, or a phone's log from QCSuper,
SCAT or Rayhunter.

The exit code is 0 without findings, and 1 with any or with nothing to judge. What the
capture cannot show is named as not judged, and is no finding.`,
		Example: "  nrcast demo --pcap demo.pcap\n  nrcast check demo.pcap",
		Args:    cobra.ExactArgs(1),
		RunE:    markFailures(f.run),
	}

	addProfileFlag(command, &f.profile)
	command.Flags().Lookup("profile").DefValue = "told from the bytes"
	addJSONFlag(command, &f.asJSON)
	return command
}

func (f *checkFlags) run(command *cobra.Command, args []string) error {
	name := "standard input"
	capture := command.InOrStdin()
	if args[0] != stdinName {
		file, err := loadUnlessDone(command.Context(), args[0], os.Open)
		if err != nil {
			return err
		}
		defer file.Close()
		name = args[0]
		capture = file
	}

	findings, err := check.Run(command.Context(), capture, check.Options{
		Profile: rrc.Optional[rrc.Profile]{Value: f.profile, Present: command.Flags().Changed("profile")},
		Out:     command.OutOrStdout(),
		JSON:    f.asJSON,
	})
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if findings > 0 {
		return errors.New(plural.Of(findings, "finding"))
	}
	return nil
}
