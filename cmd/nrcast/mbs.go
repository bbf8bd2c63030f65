package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

func mbsCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "mbs", Short: "Start, update and stop MBS broadcast sessions", Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return misusef("give start, update or stop") },
	}
	command.AddCommand(
		sessionCommand("start", "Start a session, in all cells unless --tai or --cell says", "started",
			func(ctx context.Context, amf namf.Client, _ string, b namf.Broadcast) (namf.BroadcastResult, error) {
				b.Slice, b.Transfer = plugin.DefaultConfig().Slices[0], free5gc.DefaultTransfer()
				return amf.CreateContext(ctx, b)
			}),
		sessionCommand("update", "Give a session a new area, in place of all of its old one", "updated",
			func(ctx context.Context, amf namf.Client, ref string, b namf.Broadcast) (namf.BroadcastResult, error) {
				return amf.UpdateContext(ctx, ref, b)
			}),
		sessionCommand("stop", "Stop a session", "stopped",
			func(ctx context.Context, amf namf.Client, ref string, _ namf.Broadcast) (namf.BroadcastResult, error) {
				return namf.BroadcastResult{Ref: ref, Complete: true}, amf.ReleaseContext(ctx, ref)
			}),
	)
	return command
}

type sessionOperation func(ctx context.Context, amf namf.Client, ref string, b namf.Broadcast) (namf.BroadcastResult, error)

// sessionReport is what an mbs command prints.
type sessionReport struct {
	Session  rrc.TMGI `json:"session"`
	Done     string   `json:"event"`
	Context  string   `json:"context"`
	Notes    []string `json:"notes,omitzero"`
	Problems []string `json:"problems,omitzero"`
}

func (r sessionReport) String() string {
	lines := []string{fmt.Sprintf("session %s %s", r.Session, r.Done)}
	if r.Context != r.Session.String() {
		lines[0] += fmt.Sprintf(", with --context %q", r.Context)
	}
	return strings.Join(slices.Concat(lines, r.Notes, r.Problems), "\n  ") + "\n"
}

func sessionCommand(verb, short, done string, do sessionOperation) *cobra.Command {
	command := &cobra.Command{Use: verb + " [flags] TMGI", Short: short, Args: cobra.ExactArgs(1)}
	remote, asJSON, ref := remoteFlags(command), jsonFlag(command), new(string)
	readPlaces := func() (alert.Places, error) { return alert.Places{}, nil }
	if verb != "stop" {
		command.Example = "  nrcast mbs " + verb + " 000001 --circle 23.7,121,220km"
		readPlaces = placeFlags(command, "`cell@tai`, as in 0x10@1 (repeatable)")
	}
	if verb != "start" {
		ref = command.Flags().String("context", "", "the AMF's `reference` for the session, where that is not its TMGI")
	}
	command.RunE = action(func(command *cobra.Command, args []string) error {
		file, err := remote.file()
		if err != nil {
			return err
		}
		report, home := sessionReport{Done: done}, file.Network().PLMN
		if err := report.Session.UnmarshalText([]byte(args[0])); err != nil {
			return misusef("%w", err)
		}
		places, err := readPlaces()
		if err != nil {
			return err
		}
		report.Session = report.Session.In(home)
		b, err := broadcastIn(places, home, &report)
		if err != nil {
			return err
		}
		return remote.call(command, func(ctx context.Context, client *httpapi.Client, root string) error {
			result, err := do(ctx, namf.Client{Client: client, Root: root}, cmp.Or(*ref, report.Session.String()), b)
			if report.Context, report.Problems = result.Ref, result.Faults; err == nil {
				err = show(command, *asJSON, report)
			}
			if err == nil && !result.Complete {
				return fmt.Errorf("not every node has %s the session", done)
			}
			return err
		})
	})
	return command
}

// broadcastIn fits the shapes, and notes by how much that enlarges them.
func broadcastIn(places alert.Places, home rrc.PLMN, report *sessionReport) (namf.Broadcast, error) {
	b := namf.Broadcast{SessionID: free5gc.SessionID{TMGI: report.Session}, CellTAIs: make(map[rrc.CGI]rrc.TAI)}
	var location free5gc.Location
	for _, text := range places.Cells {
		cellText, taiText, found := strings.Cut(text, "@")
		cell, cellErr := notation.Cell(cellText, home)
		tai, taiErr := notation.TAI(taiText, home)
		if !found || cellErr != nil || taiErr != nil || cell.RAT != rrc.NR {
			return b, misusef("--cell %q: Namf needs an NR cell with its tracking area, as in 0x10@1", text)
		}
		location.Cells, b.CellTAIs[cell] = append(location.Cells, cell), tai
	}
	places.Cells = nil
	area, holes, err := places.Read(home)
	if err != nil {
		return b, err
	}
	if holes > 0 {
		report.Notes = append(report.Notes, "the holes of polygons are filled")
	}
	for i, shape := range area.Shapes {
		growth, err := location.AddShape(shape)
		if err != nil {
			return b, fmt.Errorf("area %d: %w", i+1, err)
		}
		report.Notes = append(report.Notes, fmt.Sprintf("area %d is %s", i+1, growth))
	}
	location.TAIs = area.TAIs
	b.Area = free5gc.ServiceArea{location}
	return b, nil
}
