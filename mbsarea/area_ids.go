package mbsarea

import (
	"math"
	"slices"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// IDRest is the least time between an area leaving SIB27 and another area getting
// its id. It is longer than the modification periods of the BCCH and the MCCH can be
// together, and within those every UE learns that the area has gone.
const IDRest = 30 * time.Second

// unpublished stands for a time that is not known until SIB27 is next published.
const unpublished rrc.Slot = math.MaxInt64

// noID is the index of an area that has no id.
const noID = -1

// areaIDs says which area each id of a cell stands for.
type areaIDs struct {
	byIndex []assignment // index 0 is the profile's first id
}

// An assignment is the area that has an id, or that was the last to have it.
type assignment struct {
	area   area
	listed bool // the area is in SIB27
	// from is when every UE can have read a listed area. For an area that has
	// left SIB27, it is when another may take the id.
	from rrc.Slot
}

func (ids *areaIDs) clone() areaIDs { return areaIDs{byIndex: slices.Clone(ids.byIndex)} }

// index returns the place of an area's id, or noID.
func (ids *areaIDs) index(a area) int {
	return slices.IndexFunc(ids.byIndex, func(id assignment) bool { return id.area == a })
}

// unlistAllBut takes every other area out of SIB27, and reports whether there was one.
func (ids *areaIDs) unlistAllBut(areas []area) bool {
	changed := false
	for i, id := range ids.byIndex {
		if id.listed && !slices.Contains(areas, id.area) {
			ids.byIndex[i] = assignment{area: id.area, from: unpublished}
			changed = true
		}
	}
	return changed
}

// list puts each area for which there is an id into SIB27, and reports whether any was new there.
func (ids *areaIDs) list(now rrc.Slot, areas []area) bool {
	before := ids.listedCount()

	// An area that comes back takes its old id before a new area can.
	for _, a := range areas {
		ids.listAt(ids.index(a), a)
	}
	for _, a := range areas {
		if ids.index(a) == noID {
			ids.listAt(ids.nextFree(now), a)
		}
	}
	return ids.listedCount() > before
}

// listAt lists an area under the id at index i, unless that is noID or listed already.
func (ids *areaIDs) listAt(i int, a area) {
	if i != noID && !ids.byIndex[i].listed {
		ids.byIndex[i] = assignment{area: a, listed: true, from: unpublished}
	}
}

// nextFree returns the index of an id that was never used, or else of the one that has
// been free for longest. It returns noID if every id is in use or within its [IDRest].
func (ids *areaIDs) nextFree(now rrc.Slot) int {
	if len(ids.byIndex) < rrc.MaxIntendedAreas {
		ids.byIndex = append(ids.byIndex, assignment{})
		return len(ids.byIndex) - 1
	}

	oldest := noID
	for i, id := range ids.byIndex {
		if id.listed || id.from > now {
			continue
		}
		if oldest == noID || id.from < ids.byIndex[oldest].from {
			oldest = i
		}
	}
	return oldest
}

// markPublished records that UEs have the changes from the slot readable on. An
// id that the changes free may be used again so many slots of rest after that.
func (ids *areaIDs) markPublished(readable, rest rrc.Slot) {
	for i := range ids.byIndex {
		id := &ids.byIndex[i]
		if id.from != unpublished {
			continue
		}
		id.from = readable
		if !id.listed {
			id.from += rest
		}
	}
}

// readable reports whether every UE has had the chance to read all of the areas in SIB27.
func (ids *areaIDs) readable(now rrc.Slot, areas []area) bool {
	for _, a := range areas {
		i := ids.index(a)
		if i == noID || !ids.byIndex[i].listed || ids.byIndex[i].from > now {
			return false
		}
	}
	return true
}

func (ids *areaIDs) listedCount() int {
	count := 0
	for _, id := range ids.byIndex {
		if id.listed {
			count++
		}
	}
	return count
}

// of returns the ids of listed areas, lowest first.
func (ids *areaIDs) of(areas []area, profile rrc.Profile) []rrc.AreaID {
	var list []rrc.AreaID
	for _, a := range areas {
		list = append(list, idAt(ids.index(a), profile))
	}
	slices.Sort(list)
	return list
}

// sib27 returns the listed areas under their ids.
func (ids *areaIDs) sib27(profile rrc.Profile) rrc.SIB27 {
	var sib rrc.SIB27
	for i, id := range ids.byIndex {
		if id.listed {
			sib.Areas = append(sib.Areas, rrc.IntendedArea{ID: idAt(i, profile), Coordinates: id.area.coordinates()})
		}
	}
	return sib
}

func idAt(index int, profile rrc.Profile) rrc.AreaID {
	return rrc.FirstAreaID(profile) + rrc.AreaID(index)
}
