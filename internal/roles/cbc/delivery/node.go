package delivery

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/ocudu"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws"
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
}

// A Node is what is known of one NG-RAN node. It outlasts an association, because a
// node that has lost N2 goes on broadcasting.
type Node struct {
	Description
	// Instance is empty without a roster.
	Instance namf.Instance
	// Refresh, if not zero, is how long an answer is trusted. It is set without a roster.
	Refresh time.Duration

	// records has an entry for each warning that the node may have been asked to start.
	records map[cbs.Key]*record
	losses  uint64
	foreign []foreignWarning
	// successor has joined under the same identity, and this node has not answered since.
	successor *Node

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

// A record is what is known of one warning at one node. Unless it is stopped, the node may be broadcasting it.
type record struct {
	// since is the earliest time at which the node can have begun its count of broadcasts.
	since time.Time
	// pending is the request that awaits its answer, or nil.
	pending *attempt

	confirmed bool // whether the node has answered a start, and has lost nothing since
	stopped   bool
	at        time.Time // of the last answer
	cells     []pws.CellReport
	missing   []rrc.CGI // the cells of the area that have turned it away
	yielded   cellSet   // the cells that it has left to other ETWS warnings

	// hasMappedCells says that the area has some. Those that no beam covers are in cells, and also in waiting.
	hasMappedCells bool
	waiting        cellSet

	// For OCUDU, turnAt is when it was last asked for a broadcast, and overAt is when that must be over.
	turnAt, overAt time.Time
	// inheritedEnd is when a broadcast that an earlier run of the CBC may have asked for must be over.
	inheritedEnd time.Time
}

// An attempt is a request and its repeats.
type attempt struct {
	kind        Kind
	first, last Round
	askedAt     time.Time
	tries       int
	area        Area
	answered    [MaxParts]bool
	cells       []pws.CellReport // from the parts that are answered
	fault       string
	rejected    bool
	regains     bool // whether it is for cells that were left to other ETWS warnings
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

// IsUnnamed reports whether this stands for all the nodes of an AMF that does not list them.
func (n *Node) IsUnnamed() bool { return n.GlobalID == Unnamed }

// Distrust has the node asked again for all that is live, and for the cancels that it has not confirmed.
func (n *Node) Distrust() {
	for _, r := range n.records {
		r.pending = nil
		r.confirmed = false
	}
	clear(n.surveyed)
	clear(n.full)
	n.probes = 0
}

// Assume notes that the node may be broadcasting a warning, though it is not known to have been asked.
func (n *Node) Assume(w *Warning) {
	if r := n.records[w.Key]; r == nil || r.stopped {
		n.records[w.Key] = &record{since: w.Received}
	}
}

// TakeOver notes that the requests for another node may have gone to this one.
func (n *Node) TakeOver(wanted *Wanted, other *Node) {
	for _, w := range wanted.inTurn {
		if other.MayBroadcast(w.Key) && !n.Knows(w.Key) {
			n.Assume(w)
		}
	}
}

// Knows reports whether the node may ever have been asked to start a warning.
func (n *Node) Knows(key cbs.Key) bool { return n.records[key] != nil }

// RestoreStopped notes a cancel that the node has confirmed to an earlier run of the CBC.
func (n *Node) RestoreStopped(key cbs.Key, cells []pws.CellReport, at time.Time) {
	n.records[key] = &record{stopped: true, cells: cells, at: at}
}

// Drop forgets a warning.
func (n *Node) Drop(key cbs.Key) { delete(n.records, key) }

// Hurry ends the back-off of a warning's request, so that it is repeated at once. It reports whether there was one.
func (n *Node) Hurry(key cbs.Key) bool {
	r := n.records[key]
	if r == nil || r.pending == nil || (r.pending.fault == "" && r.pending.tries == 1) {
		return false
	}
	r.pending = nil
	return true
}

// MayBroadcast reports whether the node may have been asked to start a warning, and has not confirmed its cancel.
func (n *Node) MayBroadcast(key cbs.Key) bool {
	r := n.records[key]
	return r != nil && !r.stopped
}

// MayServe reports whether the node may have a cell of the warning's area. Nobody
// says which cells a node has, so a list of cells is for every node of their RAT.
func (n *Node) MayServe(w *alert.Warning) bool {
	if n.IsOCUDU() {
		return n.ocuduMayServe(w)
	}
	if n.servesArea(w) || (n.TAIs == nil && w.TAIs != nil) {
		return true
	}
	ratIsUnknown := n.ID == free5gc.NodeID{}
	return slices.ContainsFunc(w.Cells, func(cell rrc.CGI) bool { return ratIsUnknown || cell.RAT == n.ID.RAT() })
}

// servesArea reports whether the warning is for all cells, or for a tracking area that the node is known to have.
func (n *Node) servesArea(w *alert.Warning) bool {
	return w.IsEverywhere() || slices.ContainsFunc(w.TAIs, n.Serves)
}

// Serves reports whether the node is known to have a tracking area.
func (n *Node) Serves(tai rrc.TAI) bool { return slices.Contains(n.TAIs, tai) || n.cellsOf[tai] != nil }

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
