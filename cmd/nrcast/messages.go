package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/text/textfile"
	"github.com/nrcast/nrcast/rrc"
)

// readMessages decodes arguments in hexadecimal. An argument that names standard input
// gives all the messages there. Only those have a line.
func readMessages(command *cobra.Command, args []string) ([]textfile.HexMessage, error) {
	var messages []textfile.HexMessage
	for i, arg := range args {
		if arg == stdinName {
			piped, err := readPipedMessages(command)
			if err != nil {
				return nil, fmt.Errorf("standard input: %w", err)
			}
			if len(piped) == 0 {
				return nil, errors.New("standard input has no message")
			}
			messages = append(messages, piped...)
			continue
		}

		octets, err := textfile.Hex(arg)
		if err != nil {
			return nil, usageErrorf("argument %d: %w", i+1, err)
		}
		messages = append(messages, textfile.HexMessage{Octets: octets})
	}
	return messages, nil
}

// jsonObject tells JSON from an array of C, which also starts with a brace.
var jsonObject = regexp.MustCompile(`^\s*\{\s*"`)

func readPipedMessages(command *cobra.Command) ([]textfile.HexMessage, error) {
	data, err := readInput(command, stdinName)
	if err != nil {
		return nil, err
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	if jsonObject.Match(text) {
		return readDryRuns(text)
	}
	return textfile.HexLines(text)
}

// readDryRuns returns the PDUs of the warnings in what "send --dry-run --json" has printed, once or
// several times. It leaves out geo-fencing triggers, which are not sent until later.
func readDryRuns(text []byte) ([]textfile.HexMessage, error) {
	var messages []textfile.HexMessage
	decoder := json.NewDecoder(bytes.NewReader(text))
	line := 1
	for counted := 0; decoder.More(); {
		start := len(text) - len(bytes.TrimLeft(text[decoder.InputOffset():], " \t\n"))
		line += bytes.Count(text[counted:start], []byte("\n"))
		counted = start

		pdus, err := readDryRun(decoder)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
		for _, pdu := range pdus {
			messages = append(messages, textfile.HexMessage{Line: line, Octets: pdu})
		}
	}
	return messages, nil
}

func readDryRun(decoder *json.Decoder) ([]rrc.Octets, error) {
	var result cbc.Result
	if err := decoder.Decode(&result); err != nil {
		return nil, fmt.Errorf("the JSON is not that of send --dry-run --json: %w", err)
	}
	var pdus []rrc.Octets
	if result.Alert != nil {
		for _, warning := range result.Alert.Warnings {
			if warning != nil {
				pdus = append(pdus, warning.NGAP...)
			}
		}
	}
	if pdus == nil {
		return nil, errors.New("the JSON has no PDUs; those of send --dry-run --json are read")
	}
	return pdus, nil
}

func isCutShort(err error) bool {
	return errors.Is(err, aper.ErrTruncated) || errors.Is(err, rrc.ErrTruncated)
}

// atLine names the line of a message that cannot be decoded, if it has one.
func atLine(message textfile.HexMessage, err error) error {
	switch {
	case message.Line == 0:
		return err
	case isCutShort(err):
		return fmt.Errorf("line %d is cut short; each line is one PDU (%w)", message.Line, err)
	}
	return fmt.Errorf("line %d: %w", message.Line, err)
}
