package console

import (
	"maps"
	"slices"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

const (
	// repeatTime is the longest pause after which the same message still counts as a repeat.
	repeatTime = time.Minute
	// maxSent is how many transmissions the cells keep for captures, all together.
	maxSent = 100_000
)

// A cell is one of a local node's: where it is, who is in it, and what it has sent lately.
type cell struct {
	plugin.CellIdentity
	node *localNode
	// coverage is nil for a beam that is off, and for a cell on the ground that has no position.
	coverage *geo.Circle
	phones   []*phone

	messages map[messageKey]*message // those of the last repeatTime, at least
	latest   map[lane]*message
	// warningSIB1s has, for each warning SIB, the SIB1 under which it was last sent.
	warningSIB1s map[lane]*message
	// sent has the transmissions of the last repeatTime, the oldest first. If they are more
	// than its share of maxSent, it may have only those of the last SFN cycle.
	sent []sending
}

// A lane is a kind of message, of which each has one row in the inspector.
type lane string

// Besides these, each SI message has the lane of its first SIB.
const (
	sib1Lane   lane = "SIB1"
	pagingLane lane = "Paging"
	mcchLane   lane = "MCCH"
	noticeLane lane = "MCCH notice"
)

var (
	sib19Lane = laneOf(rrc.TypeSIB19)
	sib27Lane = laneOf(rrc.TypeSIB27)
)

func laneOf(sib rrc.SIBType) lane { return lane(sib.String()) }

// A message is bytes that a cell has sent, once or many times.
type message struct {
	describe.PDU
	channel  rrc.Channel
	lane     lane
	topic    topic
	lastSent rrc.Slot
	// entry is its latest line in the timeline, or nil.
	entry *entry
}

type messageKey struct {
	channel rrc.Channel
	payload string
}

// A sending is one transmission of a message.
type sending struct {
	slot    rrc.Slot
	message *message
}

func newCell(node *localNode, identity plugin.CellIdentity) *cell {
	return &cell{
		CellIdentity: identity,
		node:         node,
		messages:     make(map[messageKey]*message),
		latest:       make(map[lane]*message),
		warningSIB1s: make(map[lane]*message),
	}
}

// record notes a transmission, and reports whether its lane had other bytes before.
// keep is the cell's share of maxSent.
func (c *cell) record(tx plugin.Transmission, keep int) (*message, bool) {
	scs := c.node.spacing
	m := c.messages[messageKey{channel: tx.Channel, payload: string(tx.Payload)}]
	if m == nil {
		m = newMessage(tx, c.node.profile)
		if canRepeat := !c.Satellite || m.lane != sib19Lane; canRepeat {
			c.forgetBefore(tx.Slot - scs.Slots(repeatTime))
			c.messages[messageKey{channel: tx.Channel, payload: string(tx.Payload)}] = m
		}
	}
	m.lastSent = tx.Slot

	c.trimSent(tx.Slot, keep)
	c.sent = append(c.sent, sending{slot: tx.Slot, message: m})

	isChange := c.latest[m.lane] != m
	c.latest[m.lane] = m
	if m.topic == topicWarning {
		c.warningSIB1s[m.lane] = c.latest[sib1Lane]
	}
	return m, isChange
}

func (c *cell) trimSent(now rrc.Slot, keep int) {
	scs := c.node.spacing
	for len(c.sent) > 0 {
		age := now - c.sent[0].slot
		isSpare := len(c.sent) > keep && age >= scs.SlotsIn(rrc.SFNCycle)
		if !isSpare && age < scs.Slots(repeatTime) {
			return
		}
		c.sent[0] = sending{} // or the array would keep its message
		c.sent = c.sent[1:]
	}
}

func (c *cell) forgetBefore(slot rrc.Slot) {
	maps.DeleteFunc(c.messages, func(_ messageKey, m *message) bool { return m.lastSent < slot })
}

func newMessage(tx plugin.Transmission, profile rrc.Profile) *message {
	pdu, _ := describe.Air(tx.Channel, tx.Payload, profile) // The node has encoded it.
	m := &message{PDU: pdu, channel: tx.Channel, lane: "SI", topic: topicSI}
	switch tx.Channel {
	case rrc.ChannelSIB1, rrc.ChannelLTESIB1:
		m.lane = sib1Lane
	case rrc.ChannelShortMessage, rrc.ChannelLTEPaging:
		m.lane = pagingLane
		m.topic = topicPaging
	case rrc.ChannelMCCH:
		m.lane = mcchLane
		m.topic = topicMBS
	case rrc.ChannelMCCHNotice:
		m.lane = noticeLane
		m.topic = topicMBS
	case rrc.ChannelSI, rrc.ChannelLTESI:
		if len(pdu.SIBs) > 0 {
			m.lane = laneOf(pdu.SIBs[0].Type)
			m.topic = topicOf(pdu.SIBs[0].Type, tx.Cell.RAT)
		}
	}
	return m
}

// warningLanes returns the lanes that NR's warning SIBs have in a cell of some radio.
func warningLanes(sibs []rrc.SIBType, rat rrc.RAT) []lane {
	var lanes []lane
	for _, sib := range sibs {
		if rat == rrc.EUTRA {
			sib = lte.FromNR(sib)
		}
		lanes = append(lanes, laneOf(sib))
	}
	return lanes
}

func topicOf(sib rrc.SIBType, rat rrc.RAT) topic {
	warningSIBs := rrc.WarningSIBs()
	switch {
	case slices.Contains(warningLanes(warningSIBs[:], rat), laneOf(sib)):
		return topicWarning
	case sib == rrc.TypeSIB20, sib == rrc.TypeSIB27:
		return topicMBS
	}
	return topicSI
}
