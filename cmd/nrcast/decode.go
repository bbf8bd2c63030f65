package main

import (
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/internal/text/terminal"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// A decoder describes a message of one kind.
type decoder func(message []byte, profile rrc.Profile) (describe.PDU, error)

// decoders has the decoder for each value of --as.
var decoders = map[string]decoder{
	"ngap":     decodeNGAP,
	"bcch":     bcchDecoder(rrc.BCCHChannel),
	"mcch":     channelDecoder(rrc.ChannelMCCH),
	"lte-bcch": bcchDecoder(lte.BCCHChannel),
	"lte-pcch": channelDecoder(rrc.ChannelLTEPaging),
}

func decoderNames() string { return strings.Join(slices.Sorted(maps.Keys(decoders)), ", ") }

func decodeNGAP(message []byte, _ rrc.Profile) (describe.PDU, error) {
	return describe.NGAPPDU(message)
}

func channelDecoder(channel rrc.Channel) decoder {
	return func(message []byte, profile rrc.Profile) (describe.PDU, error) {
		return describe.Air(channel, message, profile)
	}
}

// bcchDecoder decodes a BCCH-DL-SCH message, which is SIB1 or an SI message. channelOf says which.
func bcchDecoder(channelOf func(message []byte) (rrc.Channel, error)) decoder {
	return func(message []byte, profile rrc.Profile) (describe.PDU, error) {
		channel, err := channelOf(message)
		if err != nil {
			return describe.PDU{}, err
		}
		return describe.Air(channel, message, profile)
	}
}

type decodeFlags struct {
	kind    string
	profile rrc.Profile
	oneLine bool
}

func decodeCommand() *cobra.Command {
	f := new(decodeFlags)
	command := &cobra.Command{
		Use:   "decode --as KIND [flags] HEX",
		Short: "Print a message as JSON, with its text and shapes",
		Long: `Print a message as JSON, with its text and shapes. With - for HEX, read one
message from each line of standard input, or from each dump or array there.

The kinds are ngap (a PDU on N2), bcch (SIB1 or an SI message), mcch (the MBS
sessions of a cell), and for LTE lte-bcch and lte-pcch (a paging).`,
		Example: "  nrcast decode --as bcch 0010110030000180",
		Args:    cobra.ExactArgs(1),
		RunE:    markFailures(f.run),
	}

	command.Flags().StringVar(&f.kind, "as", "", "the `kind` of message: "+decoderNames())
	addProfileFlag(command, &f.profile)
	addJSONFlag(command, &f.oneLine)
	return command
}

func (f *decodeFlags) run(command *cobra.Command, args []string) error {
	decode, known := decoders[f.kind]
	if !known {
		return usageErrorf("--as must be one of %s", decoderNames())
	}
	messages, err := readMessages(command, args)
	if err != nil {
		return err
	}

	out := json.NewEncoder(terminal.Writer{To: command.OutOrStdout()})
	out.SetEscapeHTML(false)
	if !f.oneLine {
		out.SetIndent("", "  ")
	}

	var errs []error // a bad message does not keep the later ones from being printed
	for _, message := range messages {
		pdu, err := decode(message.Octets, f.profile)
		if err != nil {
			errs = append(errs, atLine(message, err))
			continue
		}
		if err := out.Encode(pdu); err != nil {
			errs = append(errs, err)
		}
	}
	return errors.Join(errs...)
}
