package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/adapters/pcap"
)

// printResult writes a result to standard output, as text or as one line of JSON.
func printResult(command *cobra.Command, asJSON bool, result fmt.Stringer) error {
	if asJSON {
		return json.NewEncoder(command.OutOrStdout()).Encode(result)
	}
	_, err := io.WriteString(command.OutOrStdout(), result.String())
	return err
}

// withCapture calls run with a capture that is written to path, or discarded if path is empty.
func withCapture(path string, run func(*pcap.Writer) error) error {
	if path == "" {
		return run(pcap.NewWriter(io.Discard))
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}

	capture := pcap.NewWriter(file) // unbuffered, so that it can be read while it grows
	runErr := run(capture)
	closeErr := file.Close()
	return errors.Join(runErr, capture.Err(), closeErr)
}
