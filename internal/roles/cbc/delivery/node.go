package delivery

import (
	"maps"
	"slices"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/ocudu"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A Description is what is remembered of a node across restarts of the CBC.
type Description struct {
	// Label is the name under which the node is shown. No two nodes have the same.
	Label string `json:"label"`
	// GlobalID is the node's Global RAN Node ID as text. Two nodes may have the same.
	GlobalID string `json:"globalId"`
	// ID is the same in its parts. It is zero in a store that has only the text.
	ID free5gc.NodeID `json:"-"`
	// Name is its RAN Node Name, and Host is where it connects from. Host is empty without a roster.
	Name string `json:"name,omitzero"`
	Host string `json:"host,omitzero"`
	// TAIs is nil if the node's tracking areas are not known.
	TAIs []rrc.TAI `json:"trackingAreas,omitzero"`
	// OCUDU is present if the gateway takes the node for one.
	OCUDU rrc.Optional[ocudu.GNB] `json:"ocudu,omitzero"`
	// Left is when it was last connected, or zero while it is.
	Left time.Time `json:"left,omitzero"`
	// IsSuspect says that a node which looks just like it is or was there, and that it has not answered since.
	IsSuspect bool `json:"suspect,omitzero"`

	// Instance and Losses are those of the roster, and zero without one.
	Instance namf.Instance `json:"instance,omitzero"`
	Losses   uint64        `json:"losses,omitzero"`
	// LostAt is when it may last have lost its warnings.
	LostAt time.Time `json:"lostAt,omitzero"`
}

// A Node is what is known of one NG-RAN node. It outlasts an association, because a
// node that has lost N2 goes on broadcasting.
type Node struct {
	Description
	// Refresh, if not zero, is how long an answer is trusted. It is set without a roster.
	Refresh time.Duration

	// records has an entry for each warning that the node may have been asked to start.
	records map[cbs.Key]*record
	foreign []foreignWarning
	// hasDoubts says that some records may be in the phase doubted.
	hasDoubts bool

	// cellsOf has the cells that the node has reported, by tracking area, and all of them under wholeNode.
	cellsOf map[rrc.TAI]cellSet
	// surveyed has the areas for which cellsOf is complete.
	surveyed map[rrc.TAI]bool
	// full has the cells that have turned a warning away, and fullAt is when the last one did.
	full   cellSet
	fullAt time.Time

	heard time.Time
	// probes counts the requests that were repeated since the node last answered, the last at probedAt.
	probes   int
	probedAt time.Time
}

type cellSet map[rrc.CGI]bool

var (
	// wholeNode stands for all of a node's tracking areas. No real one has an empty PLMN.
	wholeNode rrc.TAI
	// someCell stands for the cells of a node that has never named one.
	someCell rrc.CGI
)

// NewNode returns a node of which nothing else is known.
func NewNode(description Description) *Node {
	return &Node{
		Description: description,
		records:     make(map[cbs.Key]*record),
		cellsOf:     make(map[rrc.TAI]cellSet),
		surveyed:    make(map[rrc.TAI]bool),
		full:        make(cellSet),
	}
}

// IsConnected reports whether the node can be asked.
func (n *Node) IsConnected() bool { return n.Left.IsZero() }

// Doubt has a node asked again, because its answers may have got lost. That is for its unconfirmed cancels and its
// live warnings, except those that it may have finished.
func (n *Node) Doubt() {
	n.resetAll(contactLost)
	n.hasDoubts = true
}

// Distrust has a node asked again for every warning, because it may have lost them.
func (n *Node) Distrust(now time.Time) {
	n.resetAll(distrusted)
	n.LostAt = now
}

func (n *Node) resetAll(e event) {
	for _, r := range n.records {
		r.on(e)
	}
	clear(n.surveyed)
	clear(n.full)
	n.probes = 0
}

// Assume notes that the node may be broadcasting a warning, though it is not known to have been asked.
func (n *Node) Assume(w *Warning) {
	if !n.MayBroadcast(w.Key) {
		n.records[w.Key] = &record{phase: unconfirmed, since: w.Received}
	}
}

// TakeOver notes that the requests for another node may have gone to this one.
func (n *Node) TakeOver(wanted *Wanted, other *Node) {
	for _, w := range wanted.inOrder {
		if other.MayBroadcast(w.Key) && !n.Knows(w.Key) {
			n.Assume(w)
		}
	}
}

// Knows reports whether the node may ever have been asked to start a warning.
func (n *Node) Knows(key cbs.Key) bool { return n.records[key] != nil }

// Restore takes the status that an earlier run of the CBC has stored.
func (n *Node) Restore(w *Warning, status Status) {
	switch {
	case w.Ended && status.State == Stopped:
		n.records[w.Key] = &record{phase: stopped, answer: answer{cells: status.Cells, at: status.At}}
	case !w.Ended && status.IsConfirmed() && status.At.After(n.LostAt):
		yielded := setOfCGIs(status.Displaced)
		n.records[w.Key] = &record{phase: doubted, since: w.Received, answer: status.answer(), yielded: yielded}
		n.hasDoubts = true
	default:
		n.Assume(w)
	}
}

// Drop forgets a warning.
func (n *Node) Drop(key cbs.Key) { delete(n.records, key) }

// Hurry ends the back-off of a warning's request, so that it is repeated at once. It reports whether there was one.
func (n *Node) Hurry(key cbs.Key) bool {
	r := n.records[key]
	if r == nil || r.pending == nil || (r.pending.fault == "" && r.pending.tries == 1) {
		return false
	}
	r.on(distrusted)
	return true
}

// Reconfirm has the node confirm a live warning anew, as no earlier answer will do.
func (n *Node) Reconfirm(key cbs.Key) {
	if r := n.records[key]; r != nil {
		r.on(distrusted)
	}
}

// MayBroadcast reports whether the node may have been asked to start a warning, and has not confirmed its cancel.
func (n *Node) MayBroadcast(key cbs.Key) bool { return n.records[key].mayBroadcast() }

// HasMisplaced reports whether the node may have a warning in cells that have since left its area.
func (n *Node) HasMisplaced(w *Warning) bool { return n.records[w.Key].isMisplaced(w) }

// servesArea reports whether the warning is for all cells, or for a tracking area that the node is known to have.
func (n *Node) servesArea(w *alert.Warning) bool {
	return w.IsEverywhere() || slices.ContainsFunc(w.TAIs, n.Serves)
}

// Serves reports whether the node is known to have a tracking area.
func (n *Node) Serves(tai rrc.TAI) bool { return slices.Contains(n.TAIs, tai) || n.cellsOf[tai] != nil }

// ReportedCells returns the cells that the node has named, in no order.
func (n *Node) ReportedCells() []rrc.CGI { return slices.Collect(maps.Keys(n.cellsOf[wholeNode])) }

// IsPrefixOf reports whether a cell's identity begins with the node's id (TS 38.413 §9.3.1.7).
func (n *Node) IsPrefixOf(cell rrc.CGI) bool {
	return cell.RAT == n.ID.RAT() && uint64(cell.Cell)>>(cell.RAT.CellIdentityBits()-n.ID.Bits) == uint64(n.ID.ID)
}

// LearnCells notes that the node has these cells.
func (n *Node) LearnCells(cells []rrc.CGI) {
	for _, cell := range cells {
		n.learn(wholeNode, cell)
	}
}

func (n *Node) learn(tai rrc.TAI, cell rrc.CGI) {
	if n.cellsOf[tai] == nil {
		n.cellsOf[tai] = make(cellSet)
	}
	n.cellsOf[tai][cell] = true
}

// knownCellsIn returns the cells that the node is known to have in an area.
func (n *Node) knownCellsIn(area Area) cellSet {
	cells := make(cellSet)
	for _, tai := range area.scopes() {
		for cell := range n.cellsOf[tai] {
			cells[cell] = true
		}
	}
	for _, cell := range area.Cells {
		if n.cellsOf[wholeNode][cell] {
			cells[cell] = true
		}
	}
	return cells
}

// Heard returns when the node last answered.
func (n *Node) Heard() time.Time { return n.heard }
