package cu

import (
	"context"
	"reflect"
	"sync"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/n2"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

const (
	// reportInterval is how often the node looks for changes that an AMF has yet to learn.
	reportInterval = 100 * time.Millisecond
	// updateRetry is the wait after a RAN Configuration Update that is not acknowledged. It is
	// the longest Time to Wait (TS 38.413 §9.3.1.56).
	updateRetry = time.Minute
	// defaultPagingCycle is for NG Setup, which needs one. This node pages no UE for the core.
	defaultPagingCycle rrc.Frames = 128
)

// Identity returns the node's id, and the cells that its DUs have or are expected back with.
func (c *CU) Identity() plugin.Identity {
	_, present, _ := c.survey()
	return present
}

// survey returns the node's identity twice: with all the cells that it remembers, and without the deleted ones. If
// all are deleted, present keeps them, as NGAP needs at least one tracking area. states has the state of each
// cell.
func (c *CU) survey() (all, present plugin.Identity, states map[rrc.CGI]n2.CellState) {
	node := &c.config.Node
	all = plugin.Identity{
		PLMN: node.PLMN, ID: node.ID, IDBits: node.IDBits, Name: node.Name, Slices: node.Slices,
		PagingCycle: defaultPagingCycle,
	}
	present = all
	states = make(map[rrc.CGI]n2.CellState)

	c.mu.Lock()
	defer c.mu.Unlock()
	for _, cell := range c.node.Cells() {
		all.Cells = append(all.Cells, cell.CellIdentity)
		states[cell.CGI] = n2.CellState{Failed: cell.Failed, Restarts: cell.Restarts}
		if !cell.Deleted {
			present.Cells = append(present.Cells, cell.CellIdentity)
		}
	}
	if present.Cells == nil {
		present = all
	}
	return all, present, states
}

// ServeAMF answers the AMF's requests and reports the cells, until either fails.
func (c *CU) ServeAMF(ctx context.Context, amf *n2.AMF) error {
	ctx, end := context.WithCancelCause(ctx)
	replies := newOutbox(end)
	updater := &areaUpdater{amf: amf, accepted: amf.Accepted.TrackingAreas}
	var tasks sync.WaitGroup
	tasks.Go(func() { replies.drain(ctx, amf.Send) })
	tasks.Go(func() { end(c.reportCells(ctx, amf, updater)) })

	handler := free5gc.DeferredHandler{
		WriteReplace: c.writeReplace,
		Cancel:       c.cancel,
		Reply:        replies.put,
		OnError:      func(err error) { amf.Log.Warn(err) },
	}
	end(amf.Serve(ctx, func(pdu []byte) []byte {
		if !updater.takeAnswer(pdu) {
			handler.Handle(pdu)
		}
		return nil
	}))

	tasks.Wait()
	return context.Cause(ctx)
}

func (c *CU) writeReplace(request pws.WriteReplace, respond func(pws.Report)) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.node.WriteReplace(c.now(), request, respond)
}

func (c *CU) cancel(request pws.Cancel, respond func(pws.Report)) {
	c.mu.Lock()
	defer c.mu.Unlock()
	received := c.now()
	c.node.Cancel(received, request, func(cancelled pws.Report) {
		if len(cancelled.AllCells()) > 0 {
			waited := (c.now() - received).Round(10 * time.Millisecond)
			c.Log.Infof("%s is off the air, %v after its cancel", request.Key, waited)
		}
		respond(cancelled)
	})
}

// reportCells tells an AMF of tracking areas and cells that come and go, until sending fails or the context ends.
func (c *CU) reportCells(ctx context.Context, amf *n2.AMF, updater *areaUpdater) error {
	for ctx.Err() == nil {
		all, present, states := c.survey()
		if err := updater.propose(ctx, free5gc.SetupRequest(present).TrackingAreas); err != nil {
			return err
		}
		if err := amf.ReportCells(ctx, all, states); err != nil {
			return err
		}
		role.Sleep(ctx, reportInterval)
	}
	return ctx.Err()
}

// An areaUpdater keeps an AMF's list of the node's tracking areas up to date (TS 38.413 §8.7.2).
type areaUpdater struct {
	amf *n2.AMF

	mu        sync.Mutex
	accepted  []free5gc.TrackingArea
	proposed  []free5gc.TrackingArea
	notBefore time.Time
}

// propose sends a RAN Configuration Update if the areas have changed, one at a time.
func (u *areaUpdater) propose(ctx context.Context, areas []free5gc.TrackingArea) error {
	if !u.begin(areas) {
		return nil
	}
	pdu, err := free5gc.Marshal(&free5gc.RANConfigurationUpdate{TrackingAreas: areas})
	if err != nil {
		u.amf.Log.WithError(err).Warn("the AMF cannot be told of the DUs' tracking areas")
		return nil
	}
	return u.amf.Send(ctx, pdu)
}

// begin reports whether an update is due. If so, it notes the areas as proposed, and the caller has to send them.
func (u *areaUpdater) begin(areas []free5gc.TrackingArea) bool {
	u.mu.Lock()
	defer u.mu.Unlock()
	if areas == nil || reflect.DeepEqual(areas, u.accepted) || time.Now().Before(u.notBefore) {
		return false
	}
	u.proposed = areas
	u.notBefore = time.Now().Add(updateRetry)
	return true
}

// takeAnswer reports whether a PDU answers an update, and notes it.
func (u *areaUpdater) takeAnswer(pdu []byte) bool {
	header, err := free5gc.ParseHeader(pdu)
	update := new(free5gc.RANConfigurationUpdate).Header()
	if err != nil || header.Procedure != update.Procedure || header.Role == free5gc.Initiating {
		return false
	}
	if !header.Is(new(free5gc.RANConfigurationUpdateAcknowledge)) {
		u.amf.Log.Warnf("the AMF has refused the DUs' tracking areas; trying again within %v", updateRetry)
		return true
	}

	u.mu.Lock()
	defer u.mu.Unlock()
	u.accepted = u.proposed
	u.notBefore = time.Time{}
	return true
}
