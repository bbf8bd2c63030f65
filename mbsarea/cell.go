package mbsarea

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// A Scheduler puts a cell's SIB20 and SIB27 on the air.
type Scheduler interface {
	// CheckMBSSIBs says whether PublishMBSSIBs would succeed.
	CheckMBSSIBs(sibs []rrc.EncodedSIB) error
	// PublishMBSSIBs returns the slot by which every UE has had the chance to read them.
	PublishMBSSIBs(now rrc.Slot, sibs []rrc.EncodedSIB) (rrc.Slot, error)
}

// A Cell holds the sessions of one cell, and moves its broadcast towards them.
// SIB20 and the MCCH start with its first session and SIB27 with its first area.
// They stay, empty, after the last, so that no SI window moves.
type Cell struct {
	config    CellConfig
	scheduler Scheduler
	sib20     []byte

	wanted    []*entry
	announced []*entry // in the MCCH
	message   []byte
	ids       areaIDs
	// crowded is set while the old and the new areas do not fit side by side.
	crowded                     bool
	hasSIB20, hasSIB27, pending bool
}

// NewCell returns a cell without sessions.
func NewCell(config CellConfig, scheduler Scheduler) (*Cell, error) {
	sib20, err := config.complete()
	if err != nil {
		return nil, err
	}
	return &Cell{config: config, scheduler: scheduler, sib20: sib20, ids: areaIDs{profile: config.Profile}}, nil
}

// MCCH returns where the cell's MCCH windows are.
func (c *Cell) MCCH() rrc.MCCHConfig { return c.config.MCCH }

// Settled reports whether the MCCH and SIB27 say all that was asked for, and no more.
func (c *Cell) Settled() bool { return !c.pending }

func find(entries []*entry, tmgi rrc.TMGI) *entry {
	if i := slices.IndexFunc(entries, func(e *entry) bool { return e.tmgi == tmgi }); i >= 0 {
		return entries[i]
	}
	return nil
}

// with returns the entries with e in the place of the session's old one, if any.
func with(entries []*entry, tmgi rrc.TMGI, e *entry) []*entry {
	entries = slices.Clone(entries)
	if i := slices.Index(entries, find(entries, tmgi)); i >= 0 {
		entries[i] = e
	} else {
		entries = append(entries, e)
	}
	return slices.DeleteFunc(entries, func(e *entry) bool { return e == nil })
}

// admit checks that the cell could carry e once all changes have settled.
func (c *Cell) admit(e *entry) error {
	if _, err := c.config.message(e.info); err != nil {
		return err
	}
	if err := c.config.checkIndexes(e.info.MTCHIndexes); err != nil {
		return err
	}
	entries := with(c.wanted, e.tmgi, e)
	if len(entries) > rrc.MaxMBSSessions {
		return fmt.Errorf("%w: it has %d sessions, which is the limit", ErrNoRoom, rrc.MaxMBSSessions)
	}
	if err := c.checkRoom(areasOf(entries...)); err != nil {
		return fmt.Errorf("%w: %w", ErrNoRoom, err)
	}
	return nil
}

func (c *Cell) checkRoom(areas []area) error {
	if len(areas) > rrc.MaxIntendedAreas {
		return fmt.Errorf("its sessions would have %d different areas, and SIB27 holds %d", len(areas), rrc.MaxIntendedAreas)
	}
	trial := areaIDs{profile: c.config.Profile}
	trial.list(0, areas)
	err := c.scheduler.CheckMBSSIBs(c.sibs(&trial, len(areas) > 0))
	if err != nil && len(areas) > 0 {
		return fmt.Errorf("with %d areas, %w", len(areas), err)
	}
	return err
}

func (c *Cell) sibs(ids *areaIDs, hasSIB27 bool) []rrc.EncodedSIB {
	sibs := []rrc.EncodedSIB{{SIBType: rrc.TypeSIB20, Bytes: c.sib20}}
	if hasSIB27 {
		sibs = append(sibs, rrc.EncodedSIB{SIBType: rrc.TypeSIB27, Bytes: ids.sib27()})
	}
	return sibs
}

// want takes an admitted entry, or with nil drops the session.
func (c *Cell) want(now rrc.Slot, tmgi rrc.TMGI, e *entry) {
	if !reflect.DeepEqual(find(c.wanted, tmgi), e) {
		c.wanted, c.pending = with(c.wanted, tmgi, e), true
		c.publishAreas(now)
	}
}

// publishAreas has SIB27 carry the areas that the MCCH names, and as soon as
// there is room for them, those that it is going to.
func (c *Cell) publishAreas(now rrc.Slot) {
	needed := areasOf(slices.Concat(c.announced, c.wanted)...)
	next := c.ids.clone()
	changed := next.keep(needed)
	if c.crowded = c.checkRoom(needed) != nil; !c.crowded {
		changed = next.list(now, needed) || changed
	}
	if !changed && c.hasSIB20 {
		return
	}
	hasSIB27 := c.hasSIB27 || len(needed) > 0
	// If the host's own SIBs have since taken the room, the next period tries again.
	if readable, err := c.scheduler.PublishMBSSIBs(now, c.sibs(&next, hasSIB27)); err == nil {
		next.published(readable, c.config.SubcarrierSpacing.Slots(IDRest))
		c.ids, c.hasSIB20, c.hasSIB27 = next, true, hasSIB27
	}
}

// BeginPeriod returns the MCCH message and its change notice for the modification
// period that has begun.
func (c *Cell) BeginPeriod(now rrc.Slot) ([]byte, rrc.MCCHNotice) {
	if !c.pending {
		return c.message, 0
	}
	before, all := c.announced, &entry{areas: areasOf(c.wanted...)}
	c.announced = nil
	for _, e := range c.wanted {
		if !c.ids.readable(now, e.areas) {
			// The old version goes on meanwhile, unless its areas are in the way.
			if e = find(before, e.tmgi); e == nil || c.crowded && len(areasOf(e, all)) > len(all.areas) {
				continue
			}
		}
		c.announced = append(c.announced, e)
	}
	sessions := make([]rrc.MBSSessionInfo, len(c.announced))
	for i, e := range c.announced {
		sessions[i] = e.info
		sessions[i].Areas = c.ids.of(e.areas)
	}
	c.message, _ = c.config.message(sessions...) // each part was encoded on admission
	c.publishAreas(now)
	c.pending = !slices.Equal(c.announced, c.wanted) || c.ids.listed() != len(all.areas)
	return c.message, noticeFor(before, c.announced)
}

// noticeFor counts a session that reaches a new place as a start too. UEs there
// are not receiving it, and so heed no other notice (TS 38.331 §5.9.2.2).
func noticeFor(before, after []*entry) (notice rrc.MCCHNotice) {
	for _, e := range after {
		if old := find(before, e.tmgi); old == nil || !old.reaches(e) {
			notice |= rrc.SessionStart
		}
	}
	for _, old := range before {
		if find(after, old.tmgi) != old {
			notice |= rrc.SessionChange
		}
	}
	return notice
}
