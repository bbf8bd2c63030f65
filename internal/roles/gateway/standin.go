package gateway

import (
	"context"
	"reflect"
	"slices"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/roles/gnb"
	"github.com/nrcast/nrcast/plugin"
)

// A stock simulator ignores warnings. For the nodes in Config.StandIn, the gateway has a node of
// our own carry out the requests about broadcasts, and relays all else as usual. That stand-in
// lasts as long as the simulator's association.

// maxShownCells bounds the cells that a node can show, as each new one restarts its stand-in.
const maxShownCells = 256

// A standIn is the node that broadcasts in the place of an association's.
type standIn struct {
	*gnb.StandIn
	// config is what it was started with.
	config plugin.Config
}

// UseStandIns gives the gateway what Config.StandIn needs. Call it before Run.
func (g *Gateway) UseStandIns(standIns *gnb.StandIns) { g.standIns = standIns }

// standInConfig describes the node as it has shown itself so far. The caller holds the lock.
func (a *association) standInConfig() plugin.Config {
	setup := a.accepted.Setup()
	isGone := func(cell plugin.CellIdentity) bool { return !slices.Contains(setup.TACs, cell.TAC) }
	a.shownCells = slices.DeleteFunc(a.shownCells, isGone)
	return setup.Config(a.shownCells...)
}

// isStandInCurrent reports whether a stand-in runs, and is like the node. The caller holds the lock.
func (a *association) isStandInCurrent() bool {
	return a.standIn != nil && reflect.DeepEqual(a.standIn.config, a.standInConfig())
}

// startStandIn has the node join with a new stand-in, which holds no warnings. The caller holds the lock.
func (a *association) startStandIn(ctx context.Context) {
	config := a.standInConfig()
	started, err := a.gateway.standIns.Start(config)
	if err != nil {
		a.nodeLog().WithError(err).Error("nrcast cannot stand in for a node, which gets no broadcasts")
		a.leave()
		return
	}
	if a.standIn != nil {
		a.standIn.Stop()
	}
	a.standIn = &standIn{StandIn: started, config: config}
	identity := started.Identity()
	a.nodeLog().WithField("cells", identity.CellIDs()).Info("nrcast stands in for a node")
	a.enterRoster(false)

	// A CBC that does not follow the roster sends its warnings again upon these.
	for _, indication := range free5gc.RestartIndications(identity, identity.Cells...) {
		pdu, _ := free5gc.Marshal(indication) // the node has checked its identities
		a.gateway.Record(pdu)
		a.indicate(indication.Node, indication, pdu, indication.Cells)
		if a.amfBroadcasts.Load() {
			_ = a.forward(ctx, a.toAMF, sctp.Message{Data: pdu}) // the relay notices a leg that has failed
		}
	}
}

// stopStandIn ends the stand-in, if there is one. The caller holds the lock.
func (a *association) stopStandIn() {
	if a.standIn == nil {
		return
	}
	a.standIn.Stop()
	a.standIn = nil
}

// learnCell gives the stand-in the cell that a PDU of the node names for a UE.
func (a *association) learnCell(ctx context.Context, pdu []byte) {
	cell, isNamed := free5gc.ServingCell(pdu)
	if !isNamed {
		return
	}
	a.lock()
	defer a.unlock()
	isSame := func(shown plugin.CellIdentity) bool { return shown.CGI.Cell == cell.CGI.Cell }
	if a.standIn == nil || slices.ContainsFunc(a.shownCells, isSame) || len(a.shownCells) == maxShownCells {
		return
	}

	setup := a.accepted.Setup()
	if cell.CGI.RAT != setup.RAT {
		return
	}
	if !slices.Contains(setup.TACs, cell.TAC) {
		cell.TAC = setup.TACs[0] // warnings come only for the tracking areas of NG Setup
	}
	a.shownCells = append(a.shownCells, cell)
	if !a.isStandInCurrent() {
		a.startStandIn(ctx)
	}
}

// askStandIn returns the stand-in's answer to a request about a broadcast. It returns
// false for any other PDU, and for a node that has no stand-in.
func (a *association) askStandIn(pdu []byte) (answer []byte, handled bool) {
	if a.gateway.standIns == nil {
		return nil, false
	}
	a.lock()
	defer a.unlock()
	if a.standIn == nil {
		return nil, false
	}
	return a.standIn.Handle(pdu)
}
