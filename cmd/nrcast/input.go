package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/text/textfile"
)

// stdinName stands for standard input, in place of a file's path or a message.
const stdinName = "-"

// readInput reads a file, or standard input.
func readInput(command *cobra.Command, path string) ([]byte, error) {
	if path == stdinName {
		return textfile.ReadAll(command.InOrStdin())
	}
	return textfile.ReadFile(path)
}

// readMessages decodes arguments in hexadecimal. An argument that names standard input
// gives one message for each line there.
func readMessages(command *cobra.Command, args []string) ([][]byte, error) {
	var messages [][]byte
	for i, arg := range args {
		if arg == stdinName {
			lines, err := readMessageLines(command.InOrStdin())
			if err != nil {
				return nil, err
			}
			messages = append(messages, lines...)
			continue
		}

		message, err := textfile.Hex(arg)
		if err != nil {
			return nil, usageErrorf("argument %d: %w", i+1, err)
		}
		messages = append(messages, message)
	}
	return messages, nil
}

func readMessageLines(stdin io.Reader) ([][]byte, error) {
	data, err := textfile.ReadAll(stdin)
	if err != nil {
		return nil, fmt.Errorf("standard input: %w", err)
	}
	messages, err := textfile.HexLines(data)
	if err != nil {
		return nil, fmt.Errorf("standard input: %w", err)
	}
	if len(messages) == 0 {
		return nil, errors.New("standard input has no message")
	}
	return messages, nil
}
