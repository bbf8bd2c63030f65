package main

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// maxOfferedAlerts bounds what is asked of the server for one key press.
const maxOfferedAlerts = 100

// completionTimeout is how long a key press waits for the server. Tests change it.
var completionTimeout = time.Second

// addCompletions has the shell offer values for the flags of a command and of those below it.
func addCompletions(command *cobra.Command) {
	choices := map[string][]string{
		"type":    alert.TypeNames(),
		"profile": namesOf([]rrc.Profile{rrc.Standard, rrc.Extended, rrc.Draft}),
		"model":   namesOf(ue.Models()),
		"as":      slices.Sorted(maps.Keys(decoders)),
	}
	for flag, values := range choices {
		offer := cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)
		_ = command.RegisterFlagCompletionFunc(flag, offer) // It fails only for a command without that flag.
	}

	for _, subcommand := range command.Commands() {
		addCompletions(subcommand)
	}
}

func namesOf[T fmt.Stringer](values []T) []string {
	names := make([]string, len(values))
	for i, value := range values {
		names[i] = value.String()
	}
	return names
}

// completeAlertIDs offers the open alerts that are not on the command line yet. If the
// server fails, it offers none, as a shell has no place for an error.
func (f *serverFlags) completeAlertIDs(
	command *cobra.Command, given []string, typed string,
) ([]string, cobra.ShellCompDirective) {
	ctx, cancel := context.WithTimeout(command.Context(), completionTimeout)
	defer cancel()

	var offers []string
	err := f.withCBC(ctx, func(ctx context.Context, client cbc.Client) error {
		const onlyOpen = true
		alerts, err := client.List(ctx, maxOfferedAlerts, onlyOpen)
		for _, open := range alerts {
			id := strconv.FormatUint(open.ID, 10)
			if strings.HasPrefix(id, typed) && !slices.Contains(given, id) {
				offers = append(offers, cobra.CompletionWithDesc(id, fmt.Sprintf("%.50s", textInOneLine(open))))
			}
		}
		return err
	})
	if err != nil {
		cobra.CompDebugln(err.Error(), false)
	}
	return offers, cobra.ShellCompDirectiveNoFileComp
}
