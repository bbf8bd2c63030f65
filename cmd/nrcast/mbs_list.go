package main

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/transport/namf"
)

type sessionListFlags struct {
	server serverFlags
	asJSON bool
}

func sessionListCommand() *cobra.Command {
	f := new(sessionListFlags)
	command := &cobra.Command{
		Use:   "list",
		Short: "List the sessions that may be on the air, with their gNBs",
		Args:  cobra.NoArgs,
		RunE:  markFailures(f.run),
	}
	f.server.addTo(command)
	addJSONFlag(command, &f.asJSON)
	return command
}

func (f *sessionListFlags) run(command *cobra.Command, _ []string) error {
	return f.server.withAMF(command.Context(), func(ctx context.Context, amf namf.Client) error {
		list, err := amf.ListContexts(ctx)
		if err != nil {
			return err
		}
		return printResult(command, f.asJSON, sessionList(list))
	})
}

// A sessionList is what mbs list prints.
type sessionList namf.ContextList

func (l sessionList) String() string {
	if len(l.Sessions) == 0 {
		return "no sessions\n"
	}
	var text strings.Builder
	for _, status := range l.Sessions {
		report := sessionReport{Session: status.Session, Event: "is " + string(status.State), Context: status.Ref}
		for _, gnb := range status.Nodes {
			note := gnb.String()
			if slices.Contains(status.StandIns, gnb.Node) {
				note += "; nrcast stands in for it"
			}
			report.Notes = append(report.Notes, note)
		}
		if len(status.Nodes) == 0 {
			report.Notes = []string{"on the air nowhere"}
		}
		if status.NotStored != "" {
			report.Problems = []string{"its latest change is not stored: " + status.NotStored}
		}
		text.WriteString(report.String())
	}
	return text.String()
}
