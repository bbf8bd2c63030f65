// Package schedule decides what a gNB-CU asks of its DUs, and what it answers the core.
//
// Package pws says which warnings run in a cell. A [Node] turns those into F1 requests,
// and holds each answer to the core back until the DUs have made it true. There is no
// lock, clock or I/O here: the caller passes the time since it started, sends what
// [Node.Step] returns, and reports what the DUs answer.
//
// The caller's time is only for timeouts and retries. Whether a broadcast is over goes by the frames that its DU
// reports.
package schedule

import (
	"time"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// clock converts times to the slots in which package pws counts. Its spacing is arbitrary, as only the DUs send in
// real slots.
const clock rrc.SubcarrierSpacing = 15

// Config describes a node.
type Config struct {
	Profile rrc.Profile
	// PrimaryDuration is how long an ETWS primary notification stays on the air.
	PrimaryDuration time.Duration
	// OnEvent is told what happens to warnings in cells.
	OnEvent func(pws.Event)
	// OnFault is told what goes wrong in a cell.
	OnFault func(rrc.CGI, error)
}

// A Node is the cells of all DUs, with their warnings.
type Node struct {
	config   Config
	warnings *pws.Cells
	dus      []*DU
	cells    []*cell // in the order in which they first came
	byCGI    map[rrc.CGI]*cell
	starts   []*pendingStart
	cancels  []*pendingCancel
}

// NewNode returns a node without DUs.
func NewNode(config Config) *Node {
	return &Node{config: config, warnings: pws.NewCells(config.OnEvent), byCGI: make(map[rrc.CGI]*cell)}
}

// Step does what is due: it returns the requests to send, in order, and gives the core
// the answers that are ready. It is called every few frames.
func (n *Node) Step(now time.Duration) []*Request {
	for _, du := range n.dus {
		du.giveUpUnanswered(now)
	}
	for _, c := range n.cells {
		c.step(now)
	}
	n.answerStarts(now)
	n.answerCancels(now)
	n.forgetCells(now)

	var requests []*Request
	for _, du := range n.dus {
		requests = append(requests, du.takeSendable(now)...)
	}
	return requests
}
