package main

import (
	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/rrc"
)

// The flags that several commands have. In a usage text, cobra takes the word between
// back quotes as the name of the flag's value.

func addProfileFlag(command *cobra.Command, to *rrc.Profile) {
	command.Flags().TextVar(to, "profile", rrc.Extended,
		"`profile` of the RRC encoding: standard (as 3GPP has published it), "+
			"extended (with value tags on warnings) or draft (the proposals as written)")
}

func addPCAPFlag(command *cobra.Command, to *string) {
	command.Flags().StringVar(to, "pcap", "", "write NGAP and the air to this `file`, for Wireshark")
}

func addJSONFlag(command *cobra.Command, to *bool) {
	command.Flags().BoolVar(to, "json", false, "print one JSON object a line")
}

// addNumberFlag adds a flag for a number from 0 to most, in the notation of the
// configuration file. Cobra's own number flags would read 010 as octal.
func addNumberFlag[T ~uint16 | ~uint64](command *cobra.Command, to *T, name string, most int64, usage string) {
	command.Flags().Func(name, usage, func(text string) error {
		n, err := notation.Number(text, 0, most)
		if err != nil {
			return err
		}
		*to = T(n)
		return nil
	})
}
