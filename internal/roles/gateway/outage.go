package gateway

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
)

// This file decides for which nodes the gateway plays the AMF while that is down. It then answers
// NG Setup itself, and ends the association when the AMF is back, so that the node sets up again.

// maxAdmissions is how many node ids the gateway remembers.
const maxAdmissions = 4 * MaxAssociations

var errAMFBack = errors.New("the AMF is back, and the node has to set up with it")

// An admissionTable has what is known of the nodes that have asked for NG Setup.
type admissionTable struct {
	mu sync.Mutex
	// refused has each node that has asked before, and is true if the AMF's last answer was a refusal.
	refused map[free5gc.NodeID]bool
	// networks has those that the AMF has last said it serves, or is nil.
	networks []free5gc.Network
}

// noteAnswer takes the AMF's answer to a node's NG Setup.
func (t *admissionTable) noteAnswer(id free5gc.NodeID, answer free5gc.Message) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if response, ok := answer.(*free5gc.NGSetupResponse); ok {
		t.networks = response.Networks
	}
	_, isRefusal := answer.(*free5gc.NGSetupFailure)
	t.remember(id, isRefusal)
}

// noteAttempt takes an NG Setup that has got no answer.
func (t *admissionTable) noteAttempt(id free5gc.NodeID) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.remember(id, t.refused[id])
}

// remember needs the lock.
func (t *admissionTable) remember(id free5gc.NodeID, refused bool) {
	if _, known := t.refused[id]; known || len(t.refused) < maxAdmissions {
		t.refused[id] = refused
	}
}

// admits reports whether a node may be served without the AMF. It must have asked before,
// which shows that it comes back, and the AMF must not be known to refuse it.
func (t *admissionTable) admits(setup *free5gc.NGSetupRequest) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	refused, hasAsked := t.refused[setup.Node]
	return hasAsked && !refused && (t.networks == nil || sharesPLMN(setup, t.networks))
}

// mayComeBack is false of stock simulators. They never set up again, and so would be left without the AMF.
func (c Config) mayComeBack(setup *free5gc.NGSetupRequest) bool {
	return !c.excludes(setup.Node, setup.Name) && !c.hasStandIn(setup.Node, setup.Name)
}

func sharesPLMN(setup *free5gc.NGSetupRequest, networks []free5gc.Network) bool {
	for _, area := range setup.TrackingAreas {
		for _, own := range area.Networks {
			if slices.ContainsFunc(networks, func(n free5gc.Network) bool { return n.PLMN == own.PLMN }) {
				return true
			}
		}
	}
	return false
}

// findAMF connects a new association to the AMF, or has the gateway play it, and reports
// whether either could be done. To decide that, it may have to read the node's first PDU.
func (a *association) findAMF(ctx context.Context) (first *sctp.Message, found bool) {
	g := a.gateway
	wasDown := g.amf.currentOutage() != nil
	if !wasDown && a.connectAMF(ctx) {
		return nil, true
	}

	readCtx, cancel := context.WithTimeout(ctx, amfTimeout)
	defer cancel()
	m, err := a.toNode.Read(readCtx)
	if err != nil {
		return nil, wasDown && readCtx.Err() != nil && a.connectAMF(ctx) // a node may be slow to set up
	}
	setup, isSetup := parseObserved(m.Data).(*free5gc.NGSetupRequest)
	if isSetup && g.config.mayComeBack(setup) && g.admissions.admits(setup) {
		a.amfOutage = g.amf.currentOutage()
	}
	if a.amfOutage != nil {
		a.log.Info("a node is served without the AMF, and its UEs have no service")
		return &m, true
	}

	// The AMF may be back before the gateway has noticed, and this node may not try twice.
	if wasDown && a.connectAMF(ctx) {
		return &m, true
	}
	if isSetup {
		g.admissions.noteAttempt(setup.Node)
	}
	return nil, false
}

// connectAMF reports whether it has opened the association's leg to the AMF.
func (a *association) connectAMF(ctx context.Context) bool {
	conn, err := a.gateway.amf.dial(ctx, a.log)
	if err != nil {
		return false
	}
	a.toAMF = newLeg(conn)
	return true
}

// startSetupTimer has the AMF count as down if it does not answer a node's NG Setup. The
// node is left to give up by itself, as the AMF may only be slow. The caller holds the lock.
func (a *association) startSetupTimer(id free5gc.NodeID) {
	if !a.hasAMF() || a.setupTimer != nil {
		return
	}
	a.gateway.admissions.noteAttempt(id)
	a.setupTimer = time.AfterFunc(amfTimeout, a.gateway.amf.noteUnanswered)
}

func (a *association) stopSetupTimer() {
	a.lock()
	defer a.unlock()
	if a.setupTimer != nil {
		a.setupTimer.Stop()
		a.setupTimer = nil
	}
}

// noteSetupAnswer takes an NG Setup Response or Failure. Either shows that the AMF is up.
func (a *association) noteSetupAnswer(pdu []byte) {
	if !a.hasAMF() {
		return
	}
	a.stopSetupTimer()
	a.gateway.amf.setUp()

	a.lock()
	defer a.unlock()
	a.gateway.admissions.noteAnswer(a.proposed.Node, parseObserved(pdu))
}
