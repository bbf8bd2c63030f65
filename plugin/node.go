// Package plugin is the broadcast side of a gNB, for a host to embed: a node of
// cells that takes warnings and MBS sessions, and says what to send in each slot.
//
// A node has no clock, goroutine or socket of its own, and is not safe for
// concurrent use. Time is the slot number that the host passes in. It must not
// be negative or go back, and the node starts at the first one that it sees.
package plugin

import (
	"errors"
	"fmt"
	"iter"
	"math"

	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

// ErrUnknownCell reports a cell that the node does not have.
var ErrUnknownCell = errors.New("the node has no such cell")

// A Transmission is something for a cell to send.
type Transmission = sibbuilder.Transmission

// A Node is a gNB's cells and what they broadcast.
type Node struct {
	identity Identity
	scs      rrc.SubcarrierSpacing
	advice   []string
	warnings *pws.Cells
	sessions *mbsarea.Cells
	builders []*sibbuilder.Builder
	byID     map[rrc.CellIdentity]*cell

	started bool
	due     []rrc.Slot // by cell, side by side so that scanning them is quick
	next    rrc.Slot
}

type cell struct {
	identity CellIdentity
	warnings *pws.Cell
	builder  *sibbuilder.Builder
}

// Identity is what NGAP says about a node.
type Identity struct {
	PLMN   rrc.PLMN
	ID     uint32
	IDBits int
	Name   string
	Slices []Slice
	// PagingCycle is the default paging cycle of the first cell.
	PagingCycle rrc.Frames
	Cells       []CellIdentity
}

// CellIdentity is what NGAP says about a cell.
type CellIdentity struct {
	CGI            rrc.CGI
	TAC            rrc.TAC
	EmergencyAreas []pws.EmergencyAreaID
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
		sessions: sessions,
		identity: Identity{PLMN: config.PLMN, ID: config.ID, IDBits: config.IDBits, Name: config.Name, Slices: config.Slices},
		warnings: pws.NewCells(config.OnEvent),
		byID:     make(map[rrc.CellIdentity]*cell, len(config.Cells)),
		due:      make([]rrc.Slot, len(config.Cells)),
	}
	for i := range config.Cells {
		if err := n.addCell(&config, &config.Cells[i]); err != nil {
			return nil, fmt.Errorf("cell %s: %w", config.Cells[i].ID, err)
		}
	}
	return n, nil
}

func (n *Node) addCell(node *Config, config *CellConfig) error {
	schedule, err := node.schedule(config)
	if err != nil {
		return err
	}
	if node.SubcarrierSpacing == 0 {
		node.SubcarrierSpacing = schedule.SubcarrierSpacing
	}
	id := schedule.Cell.Cell
	switch n.scs = node.SubcarrierSpacing; {
	case schedule.SubcarrierSpacing != n.scs:
		return fmt.Errorf("its SIB1 has a subcarrier spacing of %d kHz, and the node has %d kHz", schedule.SubcarrierSpacing, n.scs)
	case n.byID[id] != nil:
		return fmt.Errorf("there are two cells with identity %s", id)
	}
	schedule.History = node.historyOf(id)

	c := &cell{identity: CellIdentity{schedule.Cell, schedule.TAC, config.EmergencyAreas}}
	c.warnings, err = n.warnings.Add(pws.CellConfig{
		CGI: schedule.Cell, TAC: schedule.TAC, EmergencyAreas: config.EmergencyAreas,
		Format:            pws.Format{RAT: node.RAT, Profile: node.Profile, MaxOctets: schedule.MaxSIOctets},
		SubcarrierSpacing: n.scs, PrimaryDuration: node.PrimaryDuration,
	})
	if err != nil {
		return err
	}
	if c.builder, err = sibbuilder.New(schedule, c.warnings); err != nil {
		return err
	}
	if len(config.SIBs) > 0 {
		if _, err := c.builder.ChangeSIBs(0, config.SIBs, nil); err != nil {
			return err
		}
	}

	if node.RAT == rrc.NR {
		sessions, err := mbsarea.NewCell(mbsarea.CellConfig{
			Config: config.MBS, CGI: schedule.Cell, TAC: schedule.TAC, Profile: node.Profile, SubcarrierSpacing: n.scs,
		}, c.builder)
		if err != nil {
			return err
		}
		c.builder.BroadcastSessions(sessions)
		n.sessions.Add(sessions)
	}
	if len(n.builders) == 0 {
		n.identity.PagingCycle = schedule.PCCH.DefaultPagingCycle
	}
	n.builders, n.byID[id] = append(n.builders, c.builder), c
	n.identity.Cells = append(n.identity.Cells, c.identity)
	for _, advice := range schedule.Advice() {
		n.advice = append(n.advice, fmt.Sprintf("cell %s: %s", id, advice))
	}
	return nil
}

// Identity returns the node and its cells, as their SIB1s have them. The
// caller must not change its lists.
func (n *Node) Identity() Identity { return n.identity }

// SubcarrierSpacing converts between the node's slots and time.
func (n *Node) SubcarrierSpacing() rrc.SubcarrierSpacing { return n.scs }

// Advice lists what the configuration does that is allowed but unwise.
func (n *Node) Advice() []string { return n.advice }

// WriteReplace starts a warning, and returns the cells that broadcast it. For
// each other cell of its area, a Refused event says why not.
func (n *Node) WriteReplace(now rrc.Slot, request pws.WriteReplace) pws.Report {
	n.start(now)
	return n.warnings.WriteReplace(now, request)
}

// Cancel stops a warning at once, and returns the cells in which it was running.
func (n *Node) Cancel(now rrc.Slot, request pws.Cancel) pws.Report {
	n.start(now)
	return n.warnings.Cancel(now, request)
}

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

// Transmissions yields what is due up to and including now, in order of time.
// What a loop leaves by breaking comes with the next call.
func (n *Node) Transmissions(now rrc.Slot) iter.Seq[Transmission] {
	return func(yield func(Transmission) bool) {
		n.start(now)
		for n.next <= now {
			if !n.transmit(yield) {
				return
			}
		}
	}
}

// transmit yields what is due in slot n.next, and then moves that on.
func (n *Node) transmit(yield func(Transmission) bool) bool {
	next := rrc.Slot(math.MaxInt64)
	for i := range n.due {
		for n.due[i] == n.next {
			builder := n.builders[i]
			tx, ok := builder.Take()
			if n.due[i] = builder.Next(); ok && !yield(tx) {
				return false
			}
		}
		next = min(next, n.due[i])
	}
	n.next = next
	return true
}

func (n *Node) start(now rrc.Slot) {
	if n.started {
		return
	}
	n.started, n.next = true, math.MaxInt64
	for i, builder := range n.builders {
		builder.Start(now)
		n.due[i] = builder.Next()
		n.next = min(n.next, n.due[i])
	}
}

// cell starts the node and looks up one of its cells.
func (n *Node) cell(now rrc.Slot, id rrc.CellIdentity) (*cell, error) {
	n.start(now)
	if c := n.byID[id]; c != nil {
		return c, nil
	}
	return nil, fmt.Errorf("%w: %s", ErrUnknownCell, id)
}
