package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/internal/text/textfile"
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
	capture := pcap.NewWriter(file) // unbuffered, so that it can be read while it grows
	return errors.Join(do(capture), capture.Err(), file.Close())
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
		data, err := textfile.ReadAll(command.InOrStdin())
		if err != nil {
			return nil, fmt.Errorf("standard input: %w", err)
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

// readInput reads a file, or standard input for -.
func readInput(command *cobra.Command, path string) ([]byte, error) {
	if path == "-" {
		return textfile.ReadAll(command.InOrStdin())
	}
	return textfile.ReadFile(path)
}

// numberFlag reads as the configuration does. Cobra's own take 010 for octal.
func numberFlag[T ~uint16 | ~uint64](command *cobra.Command, to *T, name string, most int64, usage string) {
	command.Flags().Func(name, usage, func(text string) error {
		n, err := notation.Number(text, 0, most)
		*to = T(n)
		return err
	})
}

func jsonFlag(command *cobra.Command) *bool {
	return command.Flags().Bool("json", false, "print one JSON object a line")
}

// show prints a value as text or as JSON.
func show(command *cobra.Command, asJSON bool, value fmt.Stringer) error {
	if asJSON {
		return json.NewEncoder(command.OutOrStdout()).Encode(value)
	}
	_, err := io.WriteString(command.OutOrStdout(), value.String())
	return err
}

// placeFlags returns a function that reads the flags of an area.
func placeFlags(command *cobra.Command, cellUsage string) func() (alert.Places, error) {
	var places alert.Places
	flags := command.Flags()
	flags.StringSliceVar(&places.TAIs, "tai", nil, "tracking `area`: 1, 000001 or 208-93-000001 (repeatable)")
	flags.StringSliceVar(&places.Cells, "cell", nil, cellUsage)
	flags.StringArrayVar(&places.Circles, "circle", nil, "`lat,lon,radius`, as in 24.78,120.99,5km (repeatable)")
	flags.StringArrayVar(&places.Polygons, "polygon", nil, "`corners`, as in \"24.7,120.9 24.9,120.9 24.8,121.1\" (repeatable)")
	path := flags.String("geojson", "", "take polygons, and points with a radius property, from this `file`")
	return func() (alert.Places, error) {
		if *path == "" {
			return places, nil
		}
		data, err := readInput(command, *path)
		if err != nil {
			return places, err
		}
		if _, err = notation.GeoJSON(data); err != nil {
			return places, fmt.Errorf("%s: %w", *path, err)
		}
		places.GeoJSON, err = textfile.Decode(data)
		return places, err
	}
}
