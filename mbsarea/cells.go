package mbsarea

import (
	"cmp"
	"fmt"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// The G-RNTIs that the node picks from, out of 0001 to FFF2 (TS 38.321 §7.1).
const (
	firstGRNTI = 0x8001
	lastGRNTI  = 0xfff2
)

// Cells runs the broadcast sessions of all cells of a node.
type Cells struct {
	plmn       rrc.PLMN
	configured map[rrc.TMGI][]geo.Shape
	onEvent    func(Event)

	all       []*Cell
	sessions  map[rrc.TMGI]Session
	grntis    map[uint16]rrc.TMGI
	lastGRNTI uint16
}

// NewCells returns a node without cells. areas is for sessions that come with
// none. onEvent may be nil, and must not call back.
func NewCells(plmn rrc.PLMN, areas map[rrc.TMGI][]geo.Shape, onEvent func(Event)) (*Cells, error) {
	if onEvent == nil {
		onEvent = func(Event) {}
	}
	c := &Cells{
		plmn: plmn, configured: make(map[rrc.TMGI][]geo.Shape), onEvent: onEvent,
		sessions: make(map[rrc.TMGI]Session), grntis: make(map[uint16]rrc.TMGI), lastGRNTI: lastGRNTI,
	}
	for tmgi, shapes := range areas {
		if _, err := encodeAreas(shapes, new(geo.Growth)); err != nil {
			return nil, fmt.Errorf("session %s: %w", tmgi, err)
		}
		c.configured[tmgi.In(plmn)] = append(c.configured[tmgi.In(plmn)], shapes...)
	}
	return c, nil
}

// Add adds a cell.
func (c *Cells) Add(cell *Cell) { c.all = append(c.all, cell) }

// Session returns a running session as it was given, with its G-RNTI.
func (c *Cells) Session(tmgi rrc.TMGI) (Session, bool) {
	session, running := c.sessions[tmgi.In(c.plmn)]
	return session, running
}

// Set starts a session or replaces the one with its TMGI, and returns the cells
// that carry it. It fails, and changes nothing, if no cell can take the session
// or one that has it cannot take the change.
func (c *Cells) Set(now rrc.Slot, session Session) ([]rrc.CGI, error) {
	session.TMGI = session.TMGI.In(c.plmn)
	cells, err := c.set(now, session)
	if err != nil {
		c.onEvent(Event{Kind: Refused, Slot: now, TMGI: session.TMGI, Reason: err})
	}
	return cells, err
}

func (c *Cells) set(now rrc.Slot, session Session) (carriers []rrc.CGI, err error) {
	old := c.sessions[session.TMGI]
	if session.GRNTI, err = c.grntiFor(session.TMGI, cmp.Or(session.GRNTI, old.GRNTI)); err != nil {
		return nil, err
	}
	f, err := fit(session, c.configured[session.TMGI])
	if err != nil {
		return nil, err
	}
	entries, refusals := make([]*entry, len(c.all)), make([]error, len(c.all))
	for i, cell := range c.all {
		if entries[i] = f.entryFor(&cell.config); entries[i] == nil {
			continue
		}
		if err := cell.admit(entries[i]); err == nil {
			carriers = append(carriers, cell.config.CGI)
		} else if refusals[i] = fmt.Errorf("cell %s: %w", cell.config.CGI.Cell, err); find(cell.wanted, f.TMGI) != nil {
			return nil, refusals[i]
		}
	}
	if carriers == nil {
		return nil, cmp.Or(cmp.Or(refusals...), ErrNoCell)
	}
	delete(c.grntis, old.GRNTI)
	c.sessions[session.TMGI], c.grntis[session.GRNTI] = session, session.TMGI
	for i, cell := range c.all {
		event := Event{Kind: Refused, Slot: now, Cell: cell.config.CGI, TMGI: f.TMGI, Reason: refusals[i]}
		if event.Reason != nil {
			c.onEvent(event)
		} else {
			event.Growth = f.growth
			c.apply(cell, entries[i], event)
		}
	}
	return carriers, nil
}

// apply gives a cell its entry, or with nil takes the session out.
func (c *Cells) apply(cell *Cell, e *entry, event Event) {
	switch running := find(cell.wanted, event.TMGI) != nil; {
	case e == nil && !running:
		return
	case e == nil:
		event.Kind, event.Growth = Stopped, geo.Growth{}
	case running:
		event.Kind = Changed
	default:
		event.Kind = Started
	}
	cell.want(event.Slot, event.TMGI, e)
	c.onEvent(event)
}

// Stop ends a session in every cell.
func (c *Cells) Stop(now rrc.Slot, tmgi rrc.TMGI) error {
	session, running := c.Session(tmgi)
	if !running {
		return fmt.Errorf("%w: %s", ErrUnknownSession, tmgi)
	}
	delete(c.sessions, session.TMGI)
	delete(c.grntis, session.GRNTI)
	for _, cell := range c.all {
		c.apply(cell, nil, Event{Slot: now, Cell: cell.config.CGI, TMGI: session.TMGI})
	}
	return nil
}

// grntiFor checks the one that is asked for. For zero it goes round the range, so
// that a UE which has missed a stop does not hear another session.
func (c *Cells) grntiFor(tmgi rrc.TMGI, asked uint16) (uint16, error) {
	if other, taken := c.grntis[asked]; taken && other != tmgi || asked > lastGRNTI {
		return 0, fmt.Errorf("%w: G-RNTI %#04x is reserved or in use", rrc.ErrRange, asked)
	} else if asked != 0 {
		return asked, nil
	}
	for range lastGRNTI - firstGRNTI + 1 {
		if c.lastGRNTI++; c.lastGRNTI > lastGRNTI {
			c.lastGRNTI = firstGRNTI
		}
		if _, taken := c.grntis[c.lastGRNTI]; !taken {
			return c.lastGRNTI, nil
		}
	}
	return 0, fmt.Errorf("%w: every G-RNTI is in use", ErrNoRoom)
}
