package main

import (
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

type decoder func([]byte, rrc.Profile) (describe.PDU, error)

var decoders = map[string]decoder{
	"ngap":     func(pdu []byte, _ rrc.Profile) (describe.PDU, error) { return describe.NGAPPDU(pdu) },
	"bcch":     eitherChannel(rrc.BCCHChannel),
	"mcch":     onChannel(rrc.ChannelMCCH),
	"lte-bcch": eitherChannel(lte.BCCHChannel),
	"lte-pcch": onChannel(rrc.ChannelLTEPaging),
}

func onChannel(channel rrc.Channel) decoder {
	return func(message []byte, profile rrc.Profile) (describe.PDU, error) {
		return describe.Air(channel, message, profile)
	}
}

func eitherChannel(tell func([]byte) (rrc.Channel, error)) decoder {
	return func(message []byte, profile rrc.Profile) (describe.PDU, error) {
		channel, err := tell(message)
		if err != nil {
			return describe.PDU{}, err
		}
		return describe.Air(channel, message, profile)
	}
}

func decodeCommand() *cobra.Command {
	kinds := strings.Join(slices.Sorted(maps.Keys(decoders)), ", ")
	command := &cobra.Command{
		Use:     "decode --as KIND [flags] HEX",
		Short:   "Print a message as JSON, with its text and shapes",
		Long:    "Print a message as JSON, with its text and shapes. With - for HEX, read one\nmessage from each line of standard input.",
		Example: "  nrcast decode --as bcch 0010110030000180",
		Args:    cobra.ExactArgs(1),
	}
	profile := profileFlag(command)
	kind := command.Flags().String("as", "", "the `kind` of message: "+kinds)
	oneLine := jsonFlag(command)

	command.RunE = action(func(command *cobra.Command, args []string) error {
		decode := decoders[*kind]
		if decode == nil {
			return misusef("--as must be one of %s", kinds)
		}
		messages, err := readMessages(command, args)
		out := json.NewEncoder(command.OutOrStdout())
		if out.SetEscapeHTML(false); !*oneLine {
			out.SetIndent("", "  ")
		}
		for _, message := range messages {
			pdu, decodeErr := decode(message, *profile)
			if decodeErr == nil {
				decodeErr = out.Encode(pdu)
			}
			err = errors.Join(err, decodeErr)
		}
		return err
	})
	return command
}
