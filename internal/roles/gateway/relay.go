package gateway

import (
	"cmp"
	"context"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// isObserved is true at the procedure codes whose messages the gateway reads,
// beside those of the broadcast procedures.
var isObserved = procedureSet(
	new(free5gc.NGSetupRequest),
	new(free5gc.RANConfigurationUpdate),
	new(free5gc.NGReset),
	new(free5gc.PWSRestartIndication),
	new(free5gc.PWSFailureIndication),
	new(free5gc.ErrorIndication),
)

func procedureSet(messages ...free5gc.Message) [256]bool {
	var set [256]bool // a procedure code is one octet
	for _, m := range messages {
		set[m.Header().Procedure] = true
	}
	return set
}

// parseObserved parses a PDU only if the gateway has a use for it, which keeps UE
// signalling fast. It returns nil for the others.
func parseObserved(pdu []byte) free5gc.Message {
	// A PDU that we cannot read is relayed all the same, for the AMF to judge.
	header, _ := free5gc.ParseHeader(pdu)
	if !isObserved[header.Procedure] && !header.IsBroadcastProcedure() {
		return nil
	}
	message, _ := free5gc.Parse(pdu)
	return message
}

// fromNode relays a PDU to the AMF, unless it answers one of the gateway's own requests.
func (a *association) fromNode(ctx context.Context, m sctp.Message) error {
	a.gateway.Record(m.Data)
	if a.gateway.standIns != nil {
		a.learnCell(ctx, m.Data)
	}
	message := parseObserved(m.Data)
	if message != nil {
		a.observe(message, m.Data)
		if consumed := a.takeAnswer(message, m.Data); consumed {
			return nil
		}
	}
	if a.hasAMF() {
		return a.forward(ctx, a.toAMF, m)
	}

	m.Data = a.answerAsAMF(message, m.Data)
	if m.Data == nil {
		return nil
	}
	return a.fromAMF(ctx, m)
}

// observe notes the configuration that a node announces, and passes its PWS
// indications on to the subscribers. The lock makes it wait for a join under way.
func (a *association) observe(message free5gc.Message, pdu []byte) {
	if isResponse(message) {
		return
	}
	a.lock()
	defer a.unlock()
	switch m := message.(type) {
	case *free5gc.NGSetupRequest:
		a.proposed = *m
		a.startSetupTimer(m.Node)
	case *free5gc.RANConfigurationUpdate:
		a.proposed = withUpdate(a.accepted, m)
	case *free5gc.PWSRestartIndication:
		a.indicate(m.Node, m, pdu, m.Cells)
	case *free5gc.PWSFailureIndication:
		a.indicate(m.Node, m, pdu, m.Cells)
	}
}

// indicate tells the roster and the subscribers that cells have lost their warnings.
func (a *association) indicate(id free5gc.NodeID, indication free5gc.Message, pdu []byte, cells []rrc.CGI) {
	g := a.gateway
	n := namf.Notification{Node: id, Instance: g.nodes.instanceOf(a), Message: indication, PDU: pdu}
	g.nodes.changeAir(n.Instance, func(air *air) bool { return air.noteCellsLost(cells) })
	g.subscribers.notify(n, everyone)
}

// withUpdate applies a RAN Configuration Update. What it leaves out stays as it was (TS 38.413 §8.7.2).
func withUpdate(setup free5gc.NGSetupRequest, update *free5gc.RANConfigurationUpdate) free5gc.NGSetupRequest {
	setup.Node = cmp.Or(update.Node, setup.Node)
	setup.Name = cmp.Or(update.Name, setup.Name)
	if update.TrackingAreas != nil {
		setup.TrackingAreas = update.TrackingAreas
	}
	return setup
}

// fromAMF relays a PDU to the node.
func (a *association) fromAMF(ctx context.Context, m sctp.Message) error {
	a.gateway.Record(m.Data)
	header, _ := free5gc.ParseHeader(m.Data) // a PDU that we cannot read is the node's to judge
	switch {
	case header.Is(new(free5gc.NGSetupResponse)):
		a.noteSetupAnswer(m.Data)
		return a.forwardAcceptance(ctx, m, false)
	case header.Is(new(free5gc.RANConfigurationUpdateAcknowledge)):
		return a.forwardAcceptance(ctx, m, true)
	case header.Is(new(free5gc.NGSetupFailure)):
		a.noteSetupAnswer(m.Data)
	case header.IsBroadcastProcedure():
		a.amfBroadcasts.Store(true)
		if answer, handled := a.askStandIn(m.Data); handled {
			m.Data = answer
			return a.fromNode(ctx, m)
		}
	}
	return a.forward(ctx, a.toNode, m)
}

// forwardAcceptance tells the node that the AMF has accepted its configuration,
// and has the node join. The lock is held throughout, so that a PWS Restart
// Indication which the node sends next reaches the CBC only after the join.
func (a *association) forwardAcceptance(ctx context.Context, m sctp.Message, isUpdate bool) error {
	a.lock()
	defer a.unlock()
	a.accepted = a.proposed
	if err := a.forward(ctx, a.toNode, m); err != nil {
		return err
	}
	if a.accepted.TrackingAreas != nil { // nil if we could not read the node's request
		a.join(ctx, isUpdate)
	}
	return nil
}

// answerAsAMF returns the answer of a gateway that plays the AMF, or nil if none is due.
func (a *association) answerAsAMF(message free5gc.Message, pdu []byte) []byte {
	var answer free5gc.Message
	switch m := message.(type) {
	case *free5gc.NGSetupRequest:
		welcome := m.Welcome("nrcast-gateway")
		if a.amfOutage != nil {
			welcome.Capacity = 0 // a node with other AMFs is to send its UEs there
		}
		answer = welcome
	case *free5gc.RANConfigurationUpdate:
		answer = new(free5gc.RANConfigurationUpdateAcknowledge)
	case *free5gc.NGReset:
		answer = &free5gc.NGResetAcknowledge{Connections: m.Connections}
	default:
		return free5gc.Decline(pdu)
	}

	reply, err := free5gc.Marshal(answer)
	if err != nil {
		// An NG Setup Response repeats the node's PLMNs, and a malformed one cannot be encoded.
		reply, _ = free5gc.Marshal(&free5gc.NGSetupFailure{Cause: free5gc.UnknownPLMN})
	}
	return reply
}
