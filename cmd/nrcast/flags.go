package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/textfile"
	"github.com/nrcast/nrcast/rrc"
)

func profileFlag(command *cobra.Command) *rrc.Profile {
	profile := new(rrc.Profile)
	command.Flags().TextVar(profile, "profile", rrc.Extended, "`dialect` of the air: standard, extended or draft")
	return profile
}

func pcapFlag(command *cobra.Command) *string {
	return command.Flags().String("pcap", "", "write NGAP and the air to this `file`, for Wireshark")
}

// withCapture runs do with a capture that goes to path, or nowhere if that is empty.
func withCapture(path string, do func(*pcap.Writer) error) error {
	if path == "" {
		return do(pcap.NewWriter(io.Discard))
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(file)
	capture := pcap.NewWriter(buffered)
	return errors.Join(do(capture), capture.Err(), buffered.Flush(), file.Close())
}

// readMessages returns the arguments as octets, with the lines of standard input for -.
func readMessages(command *cobra.Command, args []string) (messages [][]byte, _ error) {
	for i, arg := range args {
		if arg != "-" {
			message, err := textfile.Hex(arg)
			if err != nil {
				return nil, misusef("argument %d: %w", i+1, err)
			}
			messages = append(messages, message)
			continue
		}
		data, err := io.ReadAll(command.InOrStdin())
		if err != nil {
			return nil, err
		}
		lines, err := textfile.HexLines(data)
		if err != nil {
			return nil, fmt.Errorf("standard input: %w", err)
		}
		if len(lines) == 0 {
			return nil, errors.New("standard input has no message")
		}
		messages = append(messages, lines...)
	}
	return messages, nil
}
