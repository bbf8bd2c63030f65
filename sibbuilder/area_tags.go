package sibbuilder

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/rrc"
)

// storedSIBValidity is how long a UE keeps a SIB under its value tag (TS 38.331 §5.2.2.2.1).
const storedSIBValidity = 3 * time.Hour

// areaTags hands out the value tags of SIB27 in a satellite's cell.
//
// A moving cell may change SIB27 more than 32 times while a UE that it has passed
// keeps an old one, and the tag cannot be left out. So a tag is used again early
// only for a SIB27 that gives no id another meaning than it has had under that tag.
type areaTags struct {
	uses    [rrc.ValueTags]areaTagUse
	current rrc.Optional[int]
}

// An areaTagUse is what UEs may hold under one tag.
type areaTagUse struct {
	content []byte    // the last SIB27 that had it
	areas   areasByID // of every SIB27 that had it
	until   rrc.Slot  // when it left the air, or never
	// inherited marks a tag from before a restart, whose areas are not known.
	inherited bool
}

func (u *areaTagUse) isHeld(c *Config, now rrc.Slot) bool {
	return (u.content != nil || u.inherited) && u.until > now-c.SubcarrierSpacing.Slots(storedSIBValidity)
}

// held returns the tags that UEs may hold, the oldest first.
func (t *areaTags) held(c *Config, now rrc.Slot) []int {
	var tags []int
	for tag := range t.uses {
		if t.uses[tag].isHeld(c, now) {
			tags = append(tags, tag)
		}
	}
	slices.SortStableFunc(tags, func(a, b int) int { return cmp.Compare(t.uses[a].until, t.uses[b].until) })
	return tags
}

// inherit takes the result of held from before a restart. The tags count as just off the air, in their order.
func (t *areaTags) inherit(now rrc.Slot, held []int) {
	for i, tag := range held {
		t.uses[tag&(rrc.ValueTags-1)] = areaTagUse{inherited: true, until: now - rrc.Slot(len(held)-i)}
	}
}

// areasByID has the encoded coordinates of areas.
type areasByID map[rrc.AreaID]string

func parseAreas(content []byte, profile rrc.Profile) (areasByID, error) {
	sib, err := rrc.ParseSIB27(content, profile)
	if err != nil {
		return nil, err
	}
	areas := make(areasByID)
	for _, area := range sib.Areas {
		coordinates, err := area.Coordinates.Append(nil)
		if err != nil {
			return nil, err
		}
		areas[area.ID] = string(coordinates)
	}
	return areas, nil
}

func (a areasByID) agreesWith(other areasByID) bool {
	for id, area := range other {
		if known, found := a[id]; found && known != area {
			return false
		}
	}
	return true
}

// choose returns the tag that the content had last, or else the safe one that has
// been off the air for longest. Of unused tags it takes the first from the given one on.
//
// If none is safe, it takes the oldest from before a restart. Otherwise a restart could
// keep the cell's sessions off the air for 3 hours.
func (t *areaTags) choose(c *Config, now rrc.Slot, content []byte, areas areasByID, first int) (int, error) {
	var best rrc.Optional[int]
	for i := range rrc.ValueTags {
		tag := (first + i) % rrc.ValueTags
		use := &t.uses[tag]
		if !use.isHeld(c, now) {
			*use = areaTagUse{}
		}
		if bytes.Equal(use.content, content) {
			return tag, nil
		}
		rested := use.content == nil || use.until <= now-c.SubcarrierSpacing.Slots(mbsarea.IDRest)
		isSafe := rested && !use.inherited && use.areas.agreesWith(areas)
		if isSafe && (!best.Present || use.until < t.uses[best.Value].until) {
			best = rrc.Some(tag)
		}
	}
	if best.Present {
		return best.Value, nil
	}
	for _, tag := range t.held(c, now) {
		if t.uses[tag].inherited {
			return tag, nil
		}
	}
	return 0, fmt.Errorf("%w: UEs may hold other areas under every value tag of SIB27", ErrSchedule)
}

// use records that a SIB27 is on the air under the tag from a slot on.
func (t *areaTags) use(from rrc.Slot, tag int, content []byte, areas areasByID) {
	if t.current.Present {
		t.uses[t.current.Value].until = from
	}
	for id, area := range t.uses[tag].areas {
		areas[id] = area
	}
	t.uses[tag] = areaTagUse{content: bytes.Clone(content), areas: areas, until: never}
	t.current = rrc.Some(tag)
}

// changeMBSSIBs is changeSIBs, with a safe tag for the SIB27 of a satellite's cell.
func (b *Builder) changeMBSSIBs(now rrc.Slot, sibs []SIB) (rrc.Slot, error) {
	sib27 := &sibs[len(sibs)-1]
	if b.satellite == nil || sib27.Type != rrc.TypeSIB27 {
		return b.changeSIBs(now, sibs, nil)
	}
	areas, err := parseAreas(sib27.Bytes, b.config.Profile)
	if err != nil {
		return 0, err
	}
	first := b.ordinary.firstTag(sib27.Bytes, 0)
	if last, found := b.ordinary.lastTags[int(rrc.TypeSIB27)]; found {
		first = tagAfter(last).Value // it may be from before a restart
	}
	tags := &b.satellite.areaTags
	tag, err := tags.choose(&b.config, now, sib27.Bytes, areas, first)
	if err != nil {
		return 0, err
	}

	sib27.ValueTag = rrc.Some(tag)
	from, err := b.changeSIBs(now, sibs, nil)
	if err != nil {
		return 0, err
	}
	tags.use(from, tag, sib27.Bytes, areas)
	return from, nil
}
