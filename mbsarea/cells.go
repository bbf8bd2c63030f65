package mbsarea

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// Cells runs the broadcast sessions of all cells of a node.
//
// Deprecated: Only package plugin needs it. Use [Build], or plugin.Node.SetSession.
type Cells struct {
	plmn            rrc.PLMN
	configuredAreas map[rrc.TMGI][]geo.Shape
	onEvent         func(Event)

	all []*Cell
	// addError is what Add, which returns nothing, has found wrong.
	addError error
	sessions map[rrc.TMGI]Session
	grntis   grntiPool

	mapped   []MappedCell
	beams    []*Beam
	onGround []*groundSession // oldest first
}

// NewCells returns a node without cells. areas is for sessions that come with
// none. onEvent may be nil. It is called in the middle of a change, and must not call back.
//
// Deprecated: Only package plugin needs it. Use [Build], or plugin.Node.SetSession.
func NewCells(plmn rrc.PLMN, areas map[rrc.TMGI][]geo.Shape, onEvent func(Event)) (*Cells, error) {
	c := &Cells{
		plmn:            plmn,
		configuredAreas: make(map[rrc.TMGI][]geo.Shape),
		onEvent:         onEvent,
	}
	for given, shapes := range areas {
		if _, err := encodeAreas(shapes, spareCorners); err != nil {
			return nil, fmt.Errorf("session %s: %w", given, err)
		}
		tmgi := given.In(plmn)
		c.configuredAreas[tmgi] = append(c.configuredAreas[tmgi], shapes...)
	}
	return c, nil
}

// Add adds a cell that [NewCell] has returned. After any other, such as nil, every Set fails.
func (c *Cells) Add(cell *Cell) {
	if cell == nil || cell.scheduler == nil {
		c.addError = errors.New("a cell was added that is nil, or not from NewCell")
		return
	}
	c.all = append(c.all, cell)
}

// Session returns a running session as it was given, with its G-RNTI.
func (c *Cells) Session(tmgi rrc.TMGI) (Session, bool) {
	session, running := c.sessions[tmgi.In(c.plmn)]
	return session, running
}

// Set starts a session or replaces the one with its TMGI, and returns the cells
// that carry it. It fails, and changes nothing, if no cell can take the session
// or one that has it cannot take the change.
//
// For a [Beam] it returns the mapped cells under it. A session whose mapped cells no
// beam serves yet is kept, with a Waiting event, so the list may be empty.
func (c *Cells) Set(now rrc.Slot, session Session) ([]rrc.CGI, error) {
	session.TMGI = session.TMGI.In(c.plmn)
	cells, err := c.set(now, session)
	if err != nil {
		c.emit(Event{Kind: Refused, Slot: now, TMGI: session.TMGI, Reason: err})
	}
	return cells, err
}

func (c *Cells) set(now rrc.Slot, session Session) ([]rrc.CGI, error) {
	if c.addError != nil {
		return nil, c.addError
	}

	var err error
	oldGRNTI := c.sessions[session.TMGI].GRNTI
	session.GRNTI, err = c.grntis.choose(cmp.Or(session.GRNTI, oldGRNTI), session.TMGI)
	if err != nil {
		return nil, err
	}
	fitted, admissions, err := c.fitAndAdmit(session, spareCorners)
	if errors.Is(err, ErrNoRoom) || slices.ContainsFunc(admissions, admission.lacksRoom) {
		fitted, admissions, err = c.fitAndAdmit(session, ownCorners)
	}
	if err != nil {
		return nil, err
	}
	onGround, err := c.placeOnGround(fitted)
	if err != nil {
		return nil, err
	}

	c.remember(session)
	var carrying []rrc.CGI
	for _, admission := range admissions {
		c.apply(now, fitted, admission)
		if admission.accepted() {
			carrying = append(carrying, admission.cell.config.CGI)
		}
	}
	if onGround == nil {
		c.stopOnGround(now, session.TMGI)
		return carrying, nil
	}
	return append(carrying, c.setOnGround(now, onGround)...), nil
}

func (c *Cells) fitAndAdmit(session Session, corners cornerUse) (*fittedSession, []admission, error) {
	fitted, err := fit(c.withConfiguredAreas(session), corners)
	if err != nil {
		return nil, nil, err
	}
	admissions, err := c.admit(fitted)
	return fitted, admissions, err
}

func (c *Cells) withConfiguredAreas(session Session) Session {
	if len(session.Areas) == 0 {
		session.Areas = c.configuredAreas[session.TMGI]
	}
	return session
}

// An admission is one cell's answer to a session.
type admission struct {
	cell    *Cell
	session *cellSession // nil outside the service area
	refusal error
}

func (a admission) accepted() bool { return a.session != nil && a.refusal == nil }

func (a admission) lacksRoom() bool { return errors.Is(a.refusal, ErrNoRoom) }

// admit asks every cell, and changes none. It fails if the session cannot go ahead.
func (c *Cells) admit(fitted *fittedSession) ([]admission, error) {
	admissions := make([]admission, len(c.all))
	anyAccepted := false
	var firstRefusal error
	for i, cell := range c.all {
		answer := askCell(cell, fitted)
		if answer.refusal != nil && cell.carries(fitted.TMGI) {
			return nil, answer.refusal
		}
		if firstRefusal == nil {
			firstRefusal = answer.refusal
		}
		anyAccepted = anyAccepted || answer.accepted()
		admissions[i] = answer
	}

	switch {
	case anyAccepted || slices.ContainsFunc(c.mapped, fitted.includesMapped):
		return admissions, nil
	case firstRefusal != nil:
		return nil, firstRefusal
	}
	return nil, ErrNoCell
}

func askCell(cell *Cell, fitted *fittedSession) admission {
	answer := admission{cell: cell, session: fitted.inCell(&cell.config)}
	if answer.session == nil {
		return answer
	}
	if err := cell.admit(answer.session); err != nil {
		answer.refusal = fmt.Errorf("cell %s: %w", cell.config.CGI.Cell, err)
	}
	return answer
}

// remember keeps a session, and its G-RNTI, in place of its old version.
func (c *Cells) remember(session Session) {
	if c.sessions == nil {
		c.sessions = make(map[rrc.TMGI]Session)
	}
	c.grntis.release(c.sessions[session.TMGI].GRNTI)
	c.grntis.reserve(session.GRNTI, session.TMGI)
	c.sessions[session.TMGI] = session
}

// apply carries out one cell's answer, and reports it.
func (c *Cells) apply(now rrc.Slot, fitted *fittedSession, answer admission) {
	cell := answer.cell
	if answer.session == nil {
		c.stopIn(cell, now, fitted.TMGI)
		return
	}

	event := Event{Slot: now, Cell: cell.config.CGI, TMGI: fitted.TMGI}
	if answer.refusal != nil {
		event.Kind = Refused
		event.Reason = answer.refusal
		c.emit(event)
		return
	}

	event.Kind = Started
	if cell.carries(fitted.TMGI) {
		event.Kind = Changed
	}
	event.Growth = fitted.growth
	cell.set(now, answer.session)
	c.emit(event)
}

// Stop ends a session in every cell.
func (c *Cells) Stop(now rrc.Slot, tmgi rrc.TMGI) error {
	session, running := c.Session(tmgi)
	if !running {
		return fmt.Errorf("%w: %s", ErrUnknownSession, tmgi)
	}
	delete(c.sessions, session.TMGI)
	c.grntis.release(session.GRNTI)
	for _, cell := range c.all {
		c.stopIn(cell, now, session.TMGI)
	}
	c.stopOnGround(now, session.TMGI)
	return nil
}

// stopIn ends a session in one cell, if that has it.
func (c *Cells) stopIn(cell *Cell, now rrc.Slot, tmgi rrc.TMGI) {
	if cell.carries(tmgi) {
		cell.stop(now, tmgi)
		c.emit(Event{Kind: Stopped, Slot: now, Cell: cell.config.CGI, TMGI: tmgi})
	}
}

func (c *Cells) emit(event Event) {
	if c.onEvent != nil {
		c.onEvent(event)
	}
}
