package main

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
)

// errUnconfirmed ends a send that has no problem, and of which a node does not say whether it is on the air.
var errUnconfirmed = errors.New("a node has accepted the alert, and does not report whether its cells broadcast it")

// errWaitsForBeam ends a send that has no problem, and is for a mapped cell that no beam covers.
var errWaitsForBeam = errors.New("the alert is waiting for a beam, and goes on the air when one arrives")

const sendHelp = `Send an alert through a running server, and say where it is on the air.

Give a --type, an area and a text, or a CAP file that has them. CAP signatures
are not checked. An earthquake or a tsunami without a text is an alarm alone.

--tai and --cell choose the cells that broadcast. With --circle, --polygon or
--geojson, only phones inside the shapes show the alert. For all cells and all
phones, give --everywhere.

Exit codes:
  0  The alert is on the air in its whole area, or is scheduled for later.
  1  It is refused, or has a problem such as a node that does not answer.
     An alert with a problem is stored, and the server keeps trying.
  2  The call is wrong.
  3  It has no problem, but is not confirmed on the air. Either it is "waiting
     for a beam" of a satellite, or a node (OCUDU) does not report its cells.`

type sendFlags struct {
	alert  alertFlags
	server serverFlags
	asJSON bool
	dryRun bool
	at     string
}

func sendCommand() *cobra.Command {
	f := new(sendFlags)
	command := &cobra.Command{
		Use:   "send [flags] [TEXT]",
		Short: "Send an alert, from a text or a CAP file",
		Long:  sendHelp,
		Example: `  nrcast send --type extreme --circle 24.78,120.99,5km "Leave the coast now"
  nrcast send --type earthquake --tai 1
  nrcast send --cap alert.xml --dry-run`,
		Args: cobra.MaximumNArgs(1),
		RunE: markFailures(f.run),
	}

	f.alert.addTo(command)
	f.server.addTo(command)
	addJSONFlag(command, &f.asJSON)
	flags := command.Flags()
	flags.BoolVar(&f.dryRun, "dry-run", false, "only print the warnings and their NGAP PDUs; needs no server")
	flags.StringVar(&f.at, "at", "", "pretend that a dry run is at this `time`, as in 2026-01-31T14:00:00+01:00")
	return command
}

func (f *sendFlags) run(command *cobra.Command, args []string) error {
	now, err := f.dryRunTime()
	if err != nil {
		return err
	}
	request, err := f.alert.read(command, args)
	if err != nil {
		return err
	}

	var result cbc.Result
	if f.dryRun {
		result, err = f.planLocally(request, now)
	} else {
		result, err = f.sendToServer(command.Context(), request)
	}
	if err != nil {
		return err
	}

	if err := printResult(command, f.asJSON, result); err != nil {
		return err
	}
	if err := checkComplete(append(result.Ended, result.Alert)...); err != nil {
		return err
	}
	if result.Alert.WaitsForBeam() {
		return errWaitsForBeam
	}
	if !result.Complete() {
		return errUnconfirmed
	}
	return nil
}

// dryRunTime returns the time of --at, or else the present.
func (f *sendFlags) dryRunTime() (time.Time, error) {
	if f.at == "" {
		return time.Now(), nil
	}
	at, err := time.Parse(time.RFC3339, f.at)
	if err != nil || !f.dryRun {
		return time.Time{}, usageErrorf("--at needs --dry-run, and a time such as 2026-01-31T14:00:00+01:00")
	}
	return at, nil
}

func (f *sendFlags) planLocally(request alert.Request, now time.Time) (cbc.Result, error) {
	file, err := f.server.config()
	if err != nil {
		return cbc.Result{}, err
	}
	network := file.Network()
	return cbc.DryRun(&network, request, now)
}

func (f *sendFlags) sendToServer(ctx context.Context, request alert.Request) (cbc.Result, error) {
	var result cbc.Result
	err := f.server.withCBC(ctx, func(ctx context.Context, client cbc.Client) error {
		var err error
		result, err = client.Send(ctx, request)
		return err
	})
	return result, err
}
