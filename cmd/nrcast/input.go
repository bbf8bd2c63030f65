package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/text/textfile"
)

// stdinName stands for standard input, in place of a file's path or a message.
const stdinName = "-"

// readInput reads a file, or standard input.
func readInput(command *cobra.Command, path string) ([]byte, error) {
	if path != stdinName {
		return loadUnlessDone(command.Context(), path, textfile.ReadFile)
	}
	return textfile.UnlessDone(command.Context(), func() ([]byte, error) {
		return textfile.ReadAll(command.InOrStdin())
	})
}

// loadUnlessDone gives up when the context ends, as the path may be that of a pipe.
func loadUnlessDone[T any](ctx context.Context, path string, load func(string) (T, error)) (T, error) {
	loaded, err := textfile.UnlessDone(ctx, func() (T, error) { return load(path) })
	if err != nil && ctx.Err() != nil {
		return loaded, fmt.Errorf("gave up waiting for %s: %w", path, err)
	}
	return loaded, err
}
