package sibbuilder

import (
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// valueTags hands out the tags of one warning SIB.
//
// A UE that holds a tag skips the SIB, so a tag must mean one set of warnings
// for as long as any UE may hold it. A set gets its old tag back when it comes
// round again, which is what saves the UE the reading.
type valueTags struct {
	current rrc.Optional[int] // absent when no tag is safe
	used    []tagUse          // by tag
}

type tagUse struct {
	members   []uint64 // nil if the meaning is not known
	heldUntil rrc.Slot
}

func (v *valueTags) choose(now rrc.Slot, members []uint64) {
	tag := slices.IndexFunc(v.used, func(use tagUse) bool { return use.members != nil && slices.Equal(use.members, members) })
	if tag < 0 {
		if tag = v.free(now); tag < 0 {
			v.current = rrc.Optional[int]{}
			return
		}
		v.used[tag].members = append([]uint64{}, members...)
	}
	v.current = rrc.Some(tag)
}

// free returns the tag that has been unused the longest, or -1 if all may be held.
func (v *valueTags) free(now rrc.Slot) int {
	if len(v.used) < rrc.ValueTags {
		v.used = append(v.used, tagUse{})
		return len(v.used) - 1
	}
	oldest := 0
	for tag, use := range v.used {
		if use.heldUntil < v.used[oldest].heldUntil {
			oldest = tag
		}
	}
	if v.used[oldest].heldUntil > now {
		return -1
	}
	return oldest
}

// holdUntil notes how long a UE that reads the current tag may rely on it.
func (v *valueTags) holdUntil(until rrc.Slot) {
	if v.current.Present {
		v.used[v.current.Value].heldUntil = until
	}
}
