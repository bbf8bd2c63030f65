package main

import (
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/cli/phone"
)

func (f *ueFlags) checkCaptureFlags(command *cobra.Command) error {
	switch {
	case command.Flags().Changed("pcap") && f.capturePath == "":
		return usageErrorf("--pcap needs a file, or - for standard input")
	case f.capturePath == stdinName && f.trackPath == stdinName:
		return usageErrorf("--pcap and --track cannot both read standard input")
	}
	return nil
}

// replay runs the phone on a capture.
func (f *ueFlags) replay(ctx context.Context, command *cobra.Command, options phone.Options) error {
	if f.capturePath == stdinName {
		return phone.Replay(ctx, command.InOrStdin(), options)
	}

	file, err := openUnlessDone(ctx, f.capturePath)
	if err != nil {
		return err
	}
	defer file.Close()
	return phone.Replay(ctx, file, options)
}

// openUnlessDone gives up when the context ends. A named pipe does not open until it has a writer.
func openUnlessDone(ctx context.Context, path string) (*os.File, error) {
	var (
		file   *os.File
		err    error
		opened = make(chan struct{})
	)
	go func() {
		file, err = os.Open(path)
		close(opened)
	}()

	select {
	case <-opened:
		return file, err
	case <-ctx.Done():
		return nil, fmt.Errorf("nothing has written to %s", path)
	}
}
