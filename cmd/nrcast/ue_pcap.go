package main

import (
	"context"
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

	file, err := loadUnlessDone(ctx, f.capturePath, os.Open)
	if err != nil {
		return err
	}
	defer file.Close()
	return phone.Replay(ctx, file, options)
}
