package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/alert/mbs"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// errSessionWaits ends a start or an update that has no problem, and may have no beam over its area.
var errSessionWaits = errors.New("the session is set up, and is on the air only while a beam is over its area")

func mbsCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "mbs",
		Short: "Start, update, stop and list MBS broadcast sessions",
		Long: `Start, update, stop and list MBS broadcast sessions, through a running gateway.
A session is named by its TMGI, such as 000001 or 000001-208-93.`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return usageErrorf("give start, update, stop, list or forget") },
	}
	for _, operation := range sessionOperations {
		command.AddCommand(sessionCommand(operation))
	}
	command.AddCommand(sessionListCommand(), sessionForgetCommand())
	return command
}

// A sessionOperation is a subcommand of mbs, and the Namf_MBSBroadcast operation behind it.
type sessionOperation struct {
	verb       string
	pastTense  string
	help       string
	details    string
	hasArea    bool // it takes the area flags
	hasContext bool // it acts on a context that the AMF has already
	call       func(ctx context.Context, amf namf.Client, ref string, r mbs.Request) (namf.BroadcastResult, error)
}

const sessionAreaHelp = `It is broadcast in all cells, or in those of --tai and --cell. With --circle,
--polygon or --geojson, only phones inside the shapes receive it.

Exit codes:
  0  The session is on the air at every gNB of its area.
  1  It is refused, and nothing has changed. Or a gNB has not confirmed it, and
     the gateway keeps trying.
  2  The call is wrong.
  3  It is set up at a satellite's gNB, and is "waiting for a beam", or the gNB
     does not report its beams.`

const sessionStopHelp = `The exit code is 0 once every gNB that had the session has stopped it. Otherwise
it is 1, and the gateway keeps trying.`

var sessionOperations = []sessionOperation{
	{
		verb:      "start",
		pastTense: "started",
		help:      "Start a session",
		details:   sessionAreaHelp,
		hasArea:   true,
		call:      createContext,
	},
	{
		verb:       "update",
		pastTense:  "updated",
		help:       "Replace the whole area of a session",
		details:    sessionAreaHelp,
		hasArea:    true,
		hasContext: true,
		call:       updateContext,
	},
	{
		verb:       "stop",
		pastTense:  "stopped",
		help:       "Stop a session",
		details:    sessionStopHelp,
		hasContext: true,
		call:       releaseContext,
	},
}

func createContext(ctx context.Context, amf namf.Client, _ string, r mbs.Request) (namf.BroadcastResult, error) {
	return r.Start(ctx, amf)
}

func updateContext(ctx context.Context, amf namf.Client, ref string, r mbs.Request) (namf.BroadcastResult, error) {
	return r.Update(ctx, amf, ref)
}

func releaseContext(ctx context.Context, amf namf.Client, ref string, _ mbs.Request) (namf.BroadcastResult, error) {
	err := amf.ReleaseContext(ctx, ref)
	return namf.BroadcastResult{Ref: ref, Complete: err == nil}, err
}

type sessionFlags struct {
	operation  sessionOperation
	server     serverFlags
	area       areaFlags
	asJSON     bool
	contextRef string
	slice      string
}

func sessionCommand(operation sessionOperation) *cobra.Command {
	f := &sessionFlags{operation: operation}
	command := &cobra.Command{
		Use:     operation.verb + " [flags] TMGI",
		Short:   operation.help,
		Long:    operation.help + ". Its TMGI is written as 000001 or 000001-208-93.\n\n" + operation.details,
		Example: "  nrcast mbs " + operation.verb + " 000001",
		Args:    cobra.ExactArgs(1),
		RunE:    markFailures(f.run),
	}

	f.server.addTo(command)
	addJSONFlag(command, &f.asJSON)
	if operation.hasArea {
		command.Example += " --circle 23.7,121,220km"
		f.area.addTo(command,
			"broadcast in this cell of this tracking area, written `cell@tai`, as in 0x10@1 (repeatable)")
	}
	if operation.hasContext {
		command.Flags().StringVar(&f.contextRef, "context", "",
			"the AMF's `reference` for the session, where that is not its TMGI")
	} else {
		command.Flags().StringVar(&f.slice, "slice", "",
			"the network slice, as `sst[:sd]` (default the first of the gnb in --config, or 1:0x010203)")
	}
	return command
}

func (f *sessionFlags) run(command *cobra.Command, args []string) error {
	request, err := f.readRequest(command, args[0])
	if err != nil {
		return err
	}
	tmgi := request.TMGI
	ref := cmp.Or(f.contextRef, tmgi.String())

	return f.server.withAMF(command.Context(), func(ctx context.Context, amf namf.Client) error {
		result, err := f.operation.call(ctx, amf, ref, request)
		if err != nil {
			return err
		}

		report := sessionReport{
			Session:  tmgi,
			Event:    f.operation.pastTense,
			Context:  result.Ref,
			Notes:    result.Notes,
			Waiting:  result.Waiting,
			Problems: result.Faults,
		}
		if err := printResult(command, f.asJSON, report); err != nil {
			return err
		}
		if !result.Complete {
			return fmt.Errorf("not every node has %s the session; the change stays in force", f.operation.pastTense)
		}
		if len(result.Waiting) > 0 {
			return errSessionWaits
		}
		return nil
	})
}

func (f *sessionFlags) readRequest(command *cobra.Command, tmgiText string) (mbs.Request, error) {
	file, err := f.server.config()
	if err != nil {
		return mbs.Request{}, err
	}
	var tmgi rrc.TMGI
	if err := tmgi.UnmarshalText([]byte(tmgiText)); err != nil {
		return mbs.Request{}, usageErrorf("%w", err)
	}
	places, err := f.area.read(command)
	if err != nil {
		return mbs.Request{}, err
	}
	network := file.SessionNetwork()
	if network.Slice, err = f.readSlice(file); err != nil {
		return mbs.Request{}, err
	}

	request, err := network.NewRequest(tmgi, places)
	if _, isBadCell := errors.AsType[mbs.CellError](err); isBadCell {
		return mbs.Request{}, usageErrorf("--%w", err)
	}
	return request, err
}

// readSlice returns the slice of --slice, or else that of the configuration.
func (f *sessionFlags) readSlice(file *config.File) (plugin.Slice, error) {
	const maxSD = 1<<24 - 1
	if f.slice == "" {
		return file.SessionNetwork().Slice, nil
	}

	sstText, sdText, hasSD := strings.Cut(f.slice, ":")
	sst, sstErr := notation.Number(sstText, 0, math.MaxUint8)
	sd, sdErr := notation.Number(sdText, 0, maxSD)
	if sstErr != nil || (hasSD && sdErr != nil) {
		return plugin.Slice{}, usageErrorf("--slice %q: write an SST with or without an SD, as in 1:0x010203", f.slice)
	}
	slice := plugin.Slice{SST: uint8(sst)}
	if hasSD {
		slice.SD = rrc.Some(uint32(sd))
	}
	return slice, nil
}

// A sessionReport is what an mbs command prints.
type sessionReport struct {
	Session  rrc.TMGI `json:"session"`
	Event    string   `json:"event"`
	Context  string   `json:"context"`
	Notes    []string `json:"notes,omitzero"`
	Waiting  []string `json:"waiting,omitzero"`
	Problems []string `json:"problems,omitzero"`
}

func (r sessionReport) String() string {
	heading := fmt.Sprintf("session %s %s", r.Session, r.Event)
	if r.Context != r.Session.String() {
		heading += fmt.Sprintf(", with --context %q", r.Context)
	}
	lines := slices.Concat([]string{heading}, r.Notes, r.Waiting, r.Problems)
	return strings.Join(lines, "\n  ") + "\n"
}
