// Package plugin is the broadcast side of a gNB, for a host to embed: a node of
// cells that takes warnings and MBS sessions, and says what to send in each slot.
//
// Most users need these names:
//
//   - [New] makes a [Node] from a [Config]. Start from [DefaultConfig].
//   - [Node.WriteReplace] and [Node.Cancel] start and end a warning, and [Node.SetSession] and
//     [Node.StopSession] an MBS session. The Handler of adapters/free5gc calls them for NGAP.
//   - [Node.Transmissions] says what to send, and [Node.Next] when to ask again.
//
// Package live does all this in real time.
//
// A node has no clock, goroutine or socket of its own, and is not safe for
// concurrent use. Time is the slot number that the host passes in. It must not
// be negative or go back, and the node starts at the first one that it sees.
package plugin

import (
	"fmt"
	"iter"
	"math"

	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

// never is a slot that does not come.
const never rrc.Slot = math.MaxInt64

// A Transmission is something for a cell to send.
type Transmission = sibbuilder.Transmission

// A Node is a gNB's cells and what they broadcast.
type Node struct {
	identity Identity
	scs      rrc.SubcarrierSpacing
	advice   []string
	warnings *pws.Cells
	sessions *mbsarea.Cells
	builders []*sibbuilder.Builder // in the order of Config.Cells
	cells    map[rrc.CellIdentity]*cell
	mapped   []*mappedCell

	started bool
	// due has the next slot of each builder. Scanning this one slice is much quicker
	// than asking thousands of builders.
	due  []rrc.Slot
	next rrc.Slot // the earliest in due
}

// New returns a node, or says what is wrong with the configuration.
func New(config Config) (*Node, error) {
	if err := config.validate(); err != nil {
		return nil, err
	}
	sessions, err := mbsarea.NewCells(config.PLMN, config.SessionAreas, config.OnSession)
	if err != nil {
		return nil, err
	}

	n := &Node{
		identity: Identity{
			PLMN:   config.PLMN,
			ID:     config.ID,
			IDBits: config.IDBits,
			Name:   config.Name,
			Slices: config.Slices,
		},
		warnings: pws.NewCells(config.OnEvent),
		sessions: sessions,
		cells:    make(map[rrc.CellIdentity]*cell, len(config.Cells)),
		due:      make([]rrc.Slot, len(config.Cells)),
	}
	if err := n.addMappedCells(&config); err != nil {
		return nil, err
	}
	for i := range config.Cells {
		if err := n.addCell(&config, &config.Cells[i]); err != nil {
			return nil, fmt.Errorf("cell %s: %w", config.Cells[i].ID, err)
		}
	}
	if err := n.setFirstTrackingAreas(); err != nil {
		return nil, err
	}
	return n, nil
}

// SubcarrierSpacing converts between the node's slots and time.
func (n *Node) SubcarrierSpacing() rrc.SubcarrierSpacing { return n.scs }

// Advice lists what the configuration does that is allowed but unwise.
func (n *Node) Advice() []string { return n.advice }

// Delivered reports whether everything that the cells have to send has been broadcast in
// full at least once.
func (n *Node) Delivered() bool {
	for _, builder := range n.builders {
		if !builder.Delivered() {
			return false
		}
	}
	return true
}

// Next returns the first slot in which Transmissions may yield something. A
// host can sleep, or move its clock, until then.
func (n *Node) Next() rrc.Slot { return n.next }

// Transmissions yields what is due up to and including now, in order of time. If
// the loop breaks off, the next call yields the rest.
func (n *Node) Transmissions(now rrc.Slot) iter.Seq[Transmission] {
	return func(yield func(Transmission) bool) {
		n.start(now)
		for n.next <= now {
			if !n.transmitSlot(yield) {
				return
			}
		}
	}
}

// transmitSlot yields what is due in slot n.next, and then moves n.next on. It
// reports false if the loop has broken off.
func (n *Node) transmitSlot(yield func(Transmission) bool) bool {
	next := never
	for i := range n.due {
		for n.due[i] == n.next {
			builder := n.builders[i]
			tx, ok := builder.Take()
			n.due[i] = builder.Next()
			if ok && !yield(tx) {
				return false
			}
		}
		next = min(next, n.due[i])
	}
	n.next = next
	return true
}

// start sets the clock of every cell, the first time that the host names a slot.
func (n *Node) start(now rrc.Slot) {
	if n.started {
		return
	}
	n.started = true
	n.next = never
	for i, builder := range n.builders {
		builder.Start(now)
		n.due[i] = builder.Next()
		n.next = min(n.next, n.due[i])
	}
}
