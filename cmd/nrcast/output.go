package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/text/terminal"
)

// maxErrorLine is the most characters in a line of an error, which may quote a value of any length.
const maxErrorLine = 1000

// printResult writes a result to standard output, as text or as one line of JSON.
func printResult(command *cobra.Command, asJSON bool, result fmt.Stringer) error {
	out := terminal.Writer{To: command.OutOrStdout()}
	if asJSON {
		return json.NewEncoder(out).Encode(result)
	}
	_, err := io.WriteString(out, result.String())
	return err
}

func printResults[T fmt.Stringer](command *cobra.Command, asJSON bool, results []T) error {
	for _, result := range results {
		if err := printResult(command, asJSON, result); err != nil {
			return err
		}
	}
	return nil
}

func printError(stderr io.Writer, err error) {
	for line := range strings.SplitSeq("nrcast: "+err.Error(), "\n") {
		fmt.Fprintln(stderr, terminal.Escape(terminal.Shorten(line, maxErrorLine)))
	}
}

// withCapture calls run with a capture that is written to path, or discarded if path is empty.
func withCapture(path string, log logrus.FieldLogger, run func(*pcap.Writer) error) error {
	if path == "" {
		return run(pcap.NewWriter(io.Discard))
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}

	capture := pcap.NewWriter(captureFile{file: file, log: log}) // unbuffered, so that it can be read while it grows
	runErr := run(capture)
	closeErr := file.Close()
	return errors.Join(runErr, capture.Err(), closeErr)
}

// A captureFile logs the write that fails, as a server may run on for days. A pcap.Writer makes no other after it.
type captureFile struct {
	file *os.File
	log  logrus.FieldLogger
}

func (c captureFile) Write(octets []byte) (int, error) {
	n, err := c.file.Write(octets)
	if err != nil {
		c.log.WithError(err).Error("the capture ends here")
	}
	return n, err
}
