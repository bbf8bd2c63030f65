package mbsarea

import (
	"math"
	"slices"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// IDRest is the least time from an area's leaving SIB27 to its id's getting a new
// meaning. It is longer than the two modification periods together can be, within
// which a UE learns of both changes. The id that has rested longest goes first.
const IDRest = 30 * time.Second

// unpublished stands for a time that the next publication will settle.
const unpublished rrc.Slot = math.MaxInt64

// areaIDs is what each id means, in order of id.
type areaIDs struct {
	profile  rrc.Profile
	meanings []meaning
}

type meaning struct {
	area   area
	listed bool // in SIB27
	// from is when UEs have a listed area, or when the id of another is free.
	from rrc.Slot
}

func (ids *areaIDs) clone() areaIDs { return areaIDs{ids.profile, slices.Clone(ids.meanings)} }

func (ids *areaIDs) index(a area) int {
	return slices.IndexFunc(ids.meanings, func(m meaning) bool { return m.area == a })
}

// keep takes all other areas off the list.
func (ids *areaIDs) keep(areas []area) (changed bool) {
	for i, m := range ids.meanings {
		if m.listed && !slices.Contains(areas, m.area) {
			ids.meanings[i], changed = meaning{area: m.area, from: unpublished}, true
		}
	}
	return changed
}

// list adds each area for which there is an id. One that comes back gets its old id.
func (ids *areaIDs) list(now rrc.Slot, areas []area) (changed bool) {
	for _, returning := range []bool{true, false} {
		for _, a := range areas {
			i := ids.index(a)
			if i < 0 && !returning {
				i = ids.free(now)
			}
			if i >= 0 && !ids.meanings[i].listed {
				ids.meanings[i], changed = meaning{area: a, listed: true, from: unpublished}, true
			}
		}
	}
	return changed
}

// free returns -1 if every id is in use or resting.
func (ids *areaIDs) free(now rrc.Slot) int {
	if len(ids.meanings) < rrc.MaxIntendedAreas {
		ids.meanings = append(ids.meanings, meaning{})
		return len(ids.meanings) - 1
	}
	oldest := -1
	for i, m := range ids.meanings {
		if !m.listed && m.from <= now && (oldest < 0 || m.from < ids.meanings[oldest].from) {
			oldest = i
		}
	}
	return oldest
}

func (ids *areaIDs) published(readable, rest rrc.Slot) {
	for i := range ids.meanings {
		if m := &ids.meanings[i]; m.from == unpublished && m.listed {
			m.from = readable
		} else if m.from == unpublished {
			m.from = readable + rest
		}
	}
}

func (ids *areaIDs) readable(now rrc.Slot, areas []area) bool {
	return !slices.ContainsFunc(areas, func(a area) bool {
		i := ids.index(a)
		return i < 0 || !ids.meanings[i].listed || ids.meanings[i].from > now
	})
}

func (ids *areaIDs) listed() (count int) {
	for _, m := range ids.meanings {
		if m.listed {
			count++
		}
	}
	return count
}

func (ids *areaIDs) of(areas []area) (list []rrc.AreaID) {
	for _, a := range areas {
		list = append(list, rrc.FirstAreaID(ids.profile)+rrc.AreaID(ids.index(a)))
	}
	slices.Sort(list)
	return list
}

// sib27 cannot fail: the areas are our own encodings, and there are ids for all.
func (ids *areaIDs) sib27() []byte {
	var sib rrc.SIB27
	for i, m := range ids.meanings {
		if m.listed {
			coordinates, _ := rrc.ParseAreaCoordinates([]byte(m.area))
			sib.Areas = append(sib.Areas, rrc.IntendedArea{ID: rrc.FirstAreaID(ids.profile) + rrc.AreaID(i), Coordinates: coordinates})
		}
	}
	encoded, _ := sib.Append(nil, ids.profile)
	return encoded
}
