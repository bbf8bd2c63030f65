package gnb

import (
	"context"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// reportInterval is how often the node looks for cells whose state an AMF has yet to learn.
const reportInterval = time.Second

// A cellState is what an AMF has last been told of a cell.
type cellState int

const (
	unreported        cellState = iota
	reportedRestarted           // by a PWS Restart Indication
	reportedFailed              // by a PWS Failure Indication
)

type cellStates map[rrc.CellIdentity]cellState

func (s cellStates) set(cells []plugin.CellIdentity, state cellState) {
	for _, cell := range cells {
		s[cell.CGI.Cell] = state
	}
}

// reportCells tells an AMF of each cell that starts, fails or recovers, until
// sending fails or the context ends.
func (g *GNB) reportCells(ctx context.Context, n2 free5gc.Association, reported cellStates) error {
	for ctx.Err() == nil {
		restarted, failed := g.unreportedCells(reported)
		if err := g.sendIndications(ctx, n2, restarted, failed); err != nil {
			return err
		}
		reported.set(restarted, reportedRestarted)
		reported.set(failed, reportedFailed)
		role.Sleep(ctx, reportInterval)
	}
	return ctx.Err()
}

// unreportedCells returns the cells whose state is not the one that was reported.
func (g *GNB) unreportedCells(reported cellStates) (restarted, failed []plugin.CellIdentity) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, cell := range g.Identity().Cells {
		id := cell.CGI.Cell
		switch {
		case g.failed[id] && reported[id] != reportedFailed:
			failed = append(failed, cell)
		case !g.failed[id] && reported[id] != reportedRestarted:
			restarted = append(restarted, cell)
		}
	}
	return restarted, failed
}

func (g *GNB) sendIndications(
	ctx context.Context, n2 free5gc.Association, restarted, failed []plugin.CellIdentity,
) error {
	for _, indication := range free5gc.RestartIndications(g.Identity(), restarted...) {
		if err := n2.SendMessage(ctx, indication); err != nil {
			return err
		}
	}
	if len(failed) == 0 {
		return nil
	}
	return n2.SendMessage(ctx, free5gc.FailureIndication(g.Identity(), failed...))
}

// setFailed takes a cell out of service for warnings, or puts it back.
func (g *GNB) setFailed(cell rrc.CellIdentity, failed bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.failed[cell] == failed {
		return
	}
	g.failed[cell] = failed

	// Neither call can fail, as the cell is the node's own.
	if failed {
		_, _ = g.node.FailCells(g.now(), cell)
	} else {
		_, _ = g.node.RestartCells(g.now(), cell)
	}
}
