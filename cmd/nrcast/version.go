package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
)

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		RunE:  markFailures(printVersion),
	}
}

func printVersion(command *cobra.Command, _ []string) error {
	platform := runtime.GOOS + "/" + runtime.GOARCH
	_, err := fmt.Fprintln(command.OutOrStdout(), "nrcast", version(), runtime.Version(), platform)
	return err
}

// version returns what the go command has stamped into the binary, from the module's tag or commit.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
