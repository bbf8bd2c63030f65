package gnb

import (
	"context"
	"sync"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/n2"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/live"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// reportInterval is how often the node looks for cells whose state an AMF has yet to learn.
const reportInterval = time.Second

// ServeAMF answers the AMF's requests and reports the state of the cells, until either fails.
func (g *GNB) ServeAMF(ctx context.Context, amf *n2.AMF) error {
	ctx, end := context.WithCancelCause(ctx)
	var reporter sync.WaitGroup
	reporter.Go(func() { end(g.reportCells(ctx, amf)) })

	answer := func(pdu []byte) (reply []byte) {
		g.Do(func(node *plugin.Node, now live.Instant) {
			handler := free5gc.NewHandler(node)
			handler.OnError = func(err error) { amf.Log.Warn(err) }
			reply = handler.Answer(now.Slot, pdu)
		})
		return reply
	}
	end(amf.Serve(ctx, answer))

	reporter.Wait()
	return context.Cause(ctx)
}

// reportCells tells an AMF of each cell that starts, fails or recovers, until
// sending fails or the context ends.
func (g *GNB) reportCells(ctx context.Context, amf *n2.AMF) error {
	for ctx.Err() == nil {
		if err := amf.ReportCells(ctx, g.Identity(), g.cellStates()); err != nil {
			return err
		}
		role.Sleep(ctx, reportInterval)
	}
	return ctx.Err()
}

func (g *GNB) cellStates() map[rrc.CGI]n2.CellState {
	states := make(map[rrc.CGI]n2.CellState)
	g.Do(func(node *plugin.Node, _ live.Instant) {
		for _, cell := range node.Identity().NamedCells() {
			states[cell.CGI] = n2.CellState{Failed: g.failed[cell.CGI.Cell]}
		}
	})
	return states
}

// setFailed takes a cell out of service for warnings, or puts it back.
func (g *GNB) setFailed(cell rrc.CellIdentity, failed bool) {
	g.Do(func(node *plugin.Node, now live.Instant) {
		if g.failed[cell] == failed {
			return
		}
		g.failed[cell] = failed

		// Neither call can fail, as the cell is the node's own.
		if failed {
			_, _ = node.FailCells(now.Slot, cell)
		} else {
			_, _ = node.RestartCells(now.Slot, cell)
		}
	})
}
