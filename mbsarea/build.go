package mbsarea

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// A Broadcast is what one cell sends for its sessions. A SIB comes in three forms:
// the struct, its own encoding (Bytes, as F1AP and a host's scheduler take it), and
// a whole BCCH-DL-SCH message with that SIB alone (Message).
type Broadcast struct {
	// SIB27 has each different area once, under its id. Until a session has an
	// area it is empty, and need not be sent.
	SIB27        rrc.SIB27
	SIB27Bytes   []byte
	SIB27Message []byte

	// Mapping has the area ids of every session, by its TMGI as it was given. A
	// session without ids is meant for the whole cell.
	Mapping map[rrc.TMGI][]rrc.AreaID
	// Growth says by how much the shapes of each session were enlarged to fit SIB27.
	Growth map[rrc.TMGI]geo.Growth

	// MCCH lists the sessions in the order given, and carries the mapping.
	MCCH        rrc.MBSBroadcastConfiguration
	MCCHMessage []byte
	// Notice is the MCCH change notification for the first modification period in
	// which this MCCH is sent (TS 38.331 §5.9.1.3). It is zero if no session has changed.
	Notice rrc.MCCHNotice

	// SIB20 tells UEs where the MCCH is.
	SIB20        rrc.SIB20
	SIB20Bytes   []byte
	SIB20Message []byte

	// Rebuild goes on from these.
	config   CellConfig
	sessions []*cellSession
	ids      areaIDs
	grntis   grntiPool
	// version counts the calls of Rebuild. It stands in for the time, by which the
	// id that has been free for longest is told.
	version rrc.Slot
}

// Build returns what a cell broadcasts for the sessions. The zero CellConfig works.
//
// Build numbers the areas and picks the G-RNTIs afresh, so a UE would misread its
// result in a cell that is on the air with other sessions. For a change, call
// [Broadcast.Rebuild], or let a plugin.Node do the timing as well.
//
// The error names the session or the limit. It is [ErrNoRoom] for more than 32
// areas, more than 1,024 sessions or too large an SI message, [ErrDuplicateTMGI],
// [ErrNoCell] for a session whose Locations leave the cell out, [geo.ErrShape]
// or [rrc.ErrRange].
func Build(config CellConfig, sessions ...Session) (*Broadcast, error) {
	empty := &Broadcast{config: config}
	return empty.Rebuild(sessions...)
}

// Rebuild returns what the same cell broadcasts once these are all of its sessions.
// It leaves b as it is, and fails as [Build] does.
//
// An area that stays keeps its id, and a session its G-RNTI. No id of b gets another
// meaning, so a UE that has one message from each broadcast never takes one area
// for another. If that leaves too few ids, the error is [ErrNoRoom]: drop the old
// areas in one call, and add the new ones in the next.
//
// Send the new SIB27 first, as a change of system information with a new value tag.
// Once UEs have had the chance to read it, send the new MCCH with its Notice from
// the start of an MCCH modification period. An id that one call frees may get a
// new meaning in the next, so let [IDRest] pass in between. A plugin.Node does all this
// by itself, and also keeps an old area in SIB27 for as long as the MCCH names it.
func (b *Broadcast) Rebuild(sessions ...Session) (*Broadcast, error) {
	if b == nil {
		return nil, errors.New("there is no broadcast to rebuild: it is nil")
	}
	next, err := b.rebuild(sessions, spareCorners)
	if errors.Is(err, ErrNoRoom) {
		return b.rebuild(sessions, ownCorners)
	}
	return next, err
}

func (b *Broadcast) rebuild(sessions []Session, corners cornerUse) (*Broadcast, error) {
	next := &Broadcast{
		Mapping: make(map[rrc.TMGI][]rrc.AreaID),
		Growth:  make(map[rrc.TMGI]geo.Growth),
		config:  b.config,
		ids:     b.ids.clone(),
		grntis:  grntiPool{lastPicked: b.grntis.lastPicked},
		version: b.version + 1,
	}
	if err := next.config.complete(); err != nil {
		return nil, err
	}
	if err := next.addSessions(sessions, b.sessions, corners); err != nil {
		return nil, err
	}
	if err := next.assignAreaIDs(); err != nil {
		return nil, err
	}
	if err := next.encode(); err != nil {
		return nil, err
	}

	for i, session := range sessions {
		next.Mapping[session.TMGI] = slices.Clone(next.MCCH.Sessions[i].Areas)
	}
	next.Notice = changeNotice(b.sessions, next.sessions)
	return next, nil
}

// addSessions takes on the sessions. Those of the broadcast before are in previous.
func (b *Broadcast) addSessions(sessions []Session, previous []*cellSession, corners cornerUse) error {
	if err := checkSessionCount(len(sessions)); err != nil {
		return err
	}

	// The G-RNTIs that are given or kept come first, so that none of them is picked for another session.
	sessions = slices.Clone(sessions)
	for i := range sessions {
		if err := b.keepGRNTI(&sessions[i], previous); err != nil {
			return fmt.Errorf("session %s: %w", sessions[i].TMGI, err)
		}
	}

	for _, session := range sessions {
		if err := b.addSession(session, previous, corners); err != nil {
			return fmt.Errorf("session %s: %w", session.TMGI, err)
		}
	}
	return nil
}

// keepGRNTI reserves the G-RNTI that the session asks for, or else the one that it had.
func (b *Broadcast) keepGRNTI(session *Session, previous []*cellSession) error {
	tmgi := session.TMGI.In(b.config.CGI.PLMN)
	if old := findSession(previous, tmgi); old != nil && session.GRNTI == 0 {
		session.GRNTI = old.info.GRNTI
	}
	if session.GRNTI == 0 {
		return nil
	}
	if err := b.grntis.check(session.GRNTI, tmgi); err != nil {
		return err
	}
	b.grntis.reserve(session.GRNTI, tmgi)
	return nil
}

func (b *Broadcast) addSession(given Session, previous []*cellSession, corners cornerUse) error {
	session := given
	session.TMGI = given.TMGI.In(b.config.CGI.PLMN)
	if findSession(b.sessions, session.TMGI) != nil {
		return ErrDuplicateTMGI
	}

	var err error
	session.GRNTI, err = b.grntis.choose(session.GRNTI, session.TMGI)
	if err != nil {
		return err
	}
	b.grntis.reserve(session.GRNTI, session.TMGI)

	fitted, err := fit(session, corners)
	if err != nil {
		return err
	}
	inCell := fitted.inCell(&b.config)
	if inCell == nil {
		return ErrNoCell
	}
	if err := b.config.checkSession(inCell); err != nil {
		return err
	}

	// A session that has not changed keeps its pointer, so that it causes no change notification.
	if old := findSession(previous, session.TMGI); reflect.DeepEqual(old, inCell) {
		inCell = old
	}
	b.sessions = append(b.sessions, inCell)
	b.Growth[given.TMGI] = fitted.growth
	return nil
}

// assignAreaIDs numbers new areas session by session, as a Cell does when they start in that order.
func (b *Broadcast) assignAreaIDs() error {
	needed := areasOf(b.sessions...)
	if err := checkAreaCount(len(needed)); err != nil {
		return err
	}

	var inOrder []area
	for _, session := range b.sessions {
		inOrder = append(inOrder, session.areas...)
	}
	b.ids.unlistAllBut(needed)
	b.ids.list(b.version, inOrder)
	if missing := len(needed) - b.ids.listedCount(); missing > 0 {
		const advice = "drop the old areas in one call, and add the new ones in the next"
		return fmt.Errorf("%w: no id is free for %d of the new areas; %s", ErrNoRoom, missing, advice)
	}
	b.ids.markPublished(b.version, 1)
	return nil
}

// encode fills in the structs and their bytes.
func (b *Broadcast) encode() error {
	var err error
	b.SIB20 = b.config.sib20()
	b.SIB20Bytes, b.SIB20Message, err = b.config.encodeSIB20()
	if err != nil {
		return err
	}

	b.SIB27 = b.ids.sib27(b.config.Profile)
	b.SIB27Bytes, b.SIB27Message, err = b.config.encodeSIB27(b.SIB27)
	if err != nil {
		return err
	}

	b.MCCH = b.config.mcchFor(b.sessions, &b.ids)
	b.MCCHMessage, err = b.MCCH.Append(nil, b.config.Profile)
	return err
}
