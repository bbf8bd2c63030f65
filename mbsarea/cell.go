package mbsarea

import (
	"errors"
	"reflect"
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// A Scheduler puts a cell's SIB20 and SIB27 on the air.
//
// Deprecated: Only package plugin needs it. Use [Build], or plugin.Node.SetSession.
type Scheduler interface {
	// CheckMBSSIBs says whether PublishMBSSIBs would succeed.
	CheckMBSSIBs(sibs []rrc.EncodedSIB) error
	// PublishMBSSIBs returns the slot by which every UE has had the chance to read them.
	PublishMBSSIBs(now rrc.Slot, sibs []rrc.EncodedSIB) (rrc.Slot, error)
}

// A Cell holds the sessions of one cell, and brings each change to the air in steps:
// an area enters SIB27 before the MCCH names it, and leaves SIB27 afterwards.
// [Cells] gives it its sessions.
//
// SIB20 and the MCCH start with its first session and SIB27 with its first area.
// They stay, empty, after the last, so that no SI window moves.
//
// Deprecated: Only package plugin needs it. Use [Build], or plugin.Node.SetSession.
type Cell struct {
	config    CellConfig
	scheduler Scheduler
	sib20     []byte

	wanted    []*cellSession // what has been asked for
	announced []*cellSession // what the MCCH lists
	mcch      []byte
	ids       areaIDs
	ahead     []area // those within the reach of a beam

	// sib27Full is set while the announced and the wanted areas do not fit SIB27 together.
	sib27Full bool
	// pending is set while the air differs from what has been asked for.
	pending bool
	// hasSIB20 and hasSIB27 say what the scheduler has been given.
	hasSIB20, hasSIB27 bool
}

// NewCell returns a cell without sessions. A host without a Scheduler calls [Build] instead.
//
// Deprecated: Only package plugin needs it. Use [Build], or plugin.Node.SetSession.
func NewCell(config CellConfig, scheduler Scheduler) (*Cell, error) {
	if isNil(scheduler) {
		return nil, errors.New("the cell's scheduler is nil; Build needs none")
	}
	if err := config.complete(); err != nil {
		return nil, err
	}
	sib20, _, err := config.encodeSIB20()
	if err != nil {
		return nil, err
	}
	return &Cell{config: config, scheduler: scheduler, sib20: sib20}, nil
}

// isNil is also true of an interface that holds a nil pointer.
func isNil(scheduler Scheduler) bool {
	if scheduler == nil {
		return true
	}
	value := reflect.ValueOf(scheduler)
	return value.Kind() == reflect.Pointer && value.IsNil()
}

// MCCH returns where the cell's MCCH windows are.
func (c *Cell) MCCH() rrc.MCCHConfig { return c.config.MCCH }

// Settled reports whether the MCCH and SIB27 say all that was asked for, and no more.
func (c *Cell) Settled() bool { return !c.pending }

// BeginPeriod returns the MCCH message and its change notification for the MCCH
// modification period that has begun.
func (c *Cell) BeginPeriod(now rrc.Slot) ([]byte, rrc.MCCHNotice) {
	if !c.pending {
		return c.mcch, 0
	}
	before := c.announced
	c.announced = c.announceable(now)
	mcch := c.config.mcchFor(c.announced, &c.ids)
	c.mcch, _ = mcch.Append(nil, c.config.Profile) // cannot fail: admit has encoded each session
	c.publishSIBs(now)

	allAnnounced := slices.Equal(c.announced, c.wanted)
	noOtherAreas := c.ids.listedCount() == len(c.withAreasAhead(areasOf(c.wanted...)))
	c.pending = !allAnnounced || !noOtherAreas
	return c.mcch, changeNotice(before, c.announced)
}

// announceable returns the sessions that the MCCH can list now. A session waits until
// UEs have read its areas in SIB27. Its old version stays meanwhile, unless that has
// areas which must leave SIB27 to make room.
func (c *Cell) announceable(now rrc.Slot) []*cellSession {
	wantedAreas := areasOf(c.wanted...)
	var sessions []*cellSession
	for _, session := range c.wanted {
		if c.ids.readable(now, session.areas) {
			sessions = append(sessions, session)
			continue
		}
		old := findSession(c.announced, session.tmgi)
		if old == nil {
			continue
		}
		inTheWay := c.sib27Full && !containsAll(wantedAreas, old.areas)
		if !inTheWay {
			sessions = append(sessions, old)
		}
	}
	return sessions
}

func (c *Cell) carries(tmgi rrc.TMGI) bool { return findSession(c.wanted, tmgi) != nil }

// admit checks that the cell could carry the session once all changes have settled.
func (c *Cell) admit(session *cellSession) error {
	if err := c.config.checkSession(session); err != nil {
		return err
	}
	sessions := withSession(c.wanted, session)
	if err := checkSessionCount(len(sessions)); err != nil {
		return err
	}
	return c.checkRoom(areasOf(sessions...))
}

// checkRoom says why SIB20 and a SIB27 with these areas could not go on the air.
func (c *Cell) checkRoom(areas []area) error {
	if err := checkAreaCount(len(areas)); err != nil {
		return err
	}
	var trial areaIDs
	trial.list(0, areas)
	if err := c.scheduler.CheckMBSSIBs(c.sibs(&trial, len(areas) > 0)); err != nil {
		return noRoomForAreas(len(areas), err)
	}
	_, _, err := c.config.encodeSIB27(trial.sib27(c.config.Profile))
	return err
}

// set starts or changes a session that has been admitted.
func (c *Cell) set(now rrc.Slot, session *cellSession) {
	if reflect.DeepEqual(findSession(c.wanted, session.tmgi), session) {
		return
	}
	c.wanted = withSession(c.wanted, session)
	c.pending = true
	c.publishSIBs(now)
}

// stop ends a session that the cell carries.
func (c *Cell) stop(now rrc.Slot, tmgi rrc.TMGI) {
	c.wanted = slices.DeleteFunc(c.wanted, func(session *cellSession) bool { return session.tmgi == tmgi })
	c.pending = true
	c.publishSIBs(now)
}

// publishSIBs gives the scheduler SIB20 and SIB27 if they have changed. SIB27 has the
// areas that the MCCH names and, as soon as there is room, those that it is going to.
func (c *Cell) publishSIBs(now rrc.Slot) {
	needed := areasOf(slices.Concat(c.announced, c.wanted)...)
	c.sib27Full = c.checkRoom(needed) != nil
	needed = c.withAreasAhead(needed)

	ids := c.ids.clone()
	removed := ids.unlistAllBut(needed)
	added := false
	if !c.sib27Full {
		added = ids.list(now, needed)
	}
	if c.hasSIB20 && !removed && !added {
		return
	}

	hasSIB27 := c.hasSIB27 || len(needed) > 0
	readable, err := c.scheduler.PublishMBSSIBs(now, c.sibs(&ids, hasSIB27))
	if err != nil {
		return // the host's own SIBs have taken the room, and the next period tries again
	}
	ids.markPublished(readable, c.config.SubcarrierSpacing.Slots(IDRest))
	c.ids = ids
	c.hasSIB20 = true
	c.hasSIB27 = hasSIB27
}

// sibs returns SIB20 and SIB27 as a Scheduler takes them.
func (c *Cell) sibs(ids *areaIDs, withSIB27 bool) []rrc.EncodedSIB {
	sibs := []rrc.EncodedSIB{{SIBType: rrc.TypeSIB20, Bytes: c.sib20}}
	if !withSIB27 {
		return sibs
	}
	sib27 := ids.sib27(c.config.Profile)
	encoded, _ := sib27.Append(nil, c.config.Profile) // cannot fail: the ids and the coordinates are our own
	return append(sibs, rrc.EncodedSIB{SIBType: rrc.TypeSIB27, Bytes: encoded})
}
