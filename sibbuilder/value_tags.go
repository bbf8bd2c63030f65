package sibbuilder

import (
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// valueTags hands out the value tags of one warning SIB.
//
// A UE that holds a tag skips the SIB, so a tag must mean one set of warnings for
// as long as any UE may hold it. A set that comes back on the air gets its old tag,
// which spares UEs the reading of a repeated warning.
type valueTags struct {
	current rrc.Optional[int] // absent when no tag is safe
	used    []tagUse          // by tag
}

// A tagUse is what a tag stands for, and until when a UE may rely on that.
type tagUse struct {
	sequences []uint64 // of its warnings; nil for a tag from before a restart
	heldUntil rrc.Slot
}

// choose sets the current tag for the warnings with the given sequence numbers.
func (v *valueTags) choose(now rrc.Slot, sequences []uint64) {
	for tag, use := range v.used {
		if use.sequences != nil && slices.Equal(use.sequences, sequences) {
			v.current = rrc.Some(tag)
			return
		}
	}

	v.current = v.takeFree(now)
	if v.current.Present {
		// The copy is not nil even for the empty set of an idle SIB.
		v.used[v.current.Value].sequences = append([]uint64{}, sequences...)
	}
}

// takeFree returns a tag that has never been used, or else the one that has been
// free the longest. It returns none if UEs may hold them all.
func (v *valueTags) takeFree(now rrc.Slot) rrc.Optional[int] {
	if len(v.used) < rrc.ValueTags {
		v.used = append(v.used, tagUse{})
		return rrc.Some(len(v.used) - 1)
	}

	oldest := 0
	for tag, use := range v.used {
		if use.heldUntil < v.used[oldest].heldUntil {
			oldest = tag
		}
	}
	if v.used[oldest].heldUntil > now {
		return rrc.Optional[int]{}
	}
	return rrc.Some(oldest)
}

// holdUntil records how long a UE that has read the current tag may rely on it.
func (v *valueTags) holdUntil(until rrc.Slot) {
	if v.current.Present {
		v.used[v.current.Value].heldUntil = until
	}
}
