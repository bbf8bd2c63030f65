package n2

import (
	"context"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// A CellState is what an AMF is to be told of a cell.
type CellState struct {
	Failed bool
	// Restarts tells one restart of a working cell from the next.
	Restarts int
}

// cellStates has what an AMF has last been told of each cell.
type cellStates map[rrc.CGI]CellState

// ReportCells sends a PWS Restart or Failure Indication for each cell of the node whose state is news to the AMF.
func (a *AMF) ReportCells(ctx context.Context, node plugin.Identity, states map[rrc.CGI]CellState) error {
	var restarted, failed []plugin.CellIdentity
	for _, cell := range node.NamedCells() {
		state := states[cell.CGI]
		reported, isKnown := a.reported[cell.CGI]
		switch {
		case state.Failed && !reported.Failed:
			failed = append(failed, cell)
		case !state.Failed && (!isKnown || reported != state):
			restarted = append(restarted, cell)
		}
	}

	for _, indication := range free5gc.RestartIndications(node, restarted...) {
		if err := a.SendMessage(ctx, indication); err != nil {
			return err
		}
	}
	if len(failed) > 0 {
		if err := a.SendMessage(ctx, free5gc.FailureIndication(node, failed...)); err != nil {
			return err
		}
	}

	clear(a.reported)
	for _, cell := range node.NamedCells() {
		a.reported[cell.CGI] = states[cell.CGI]
	}
	return nil
}
