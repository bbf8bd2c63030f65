package ue

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// maxHeldTags is every tag of the three warning SIBs of one cell.
const maxHeldTags = 3 * rrc.ValueTags

// A heldTag stands for warnings that the UE has all received in one cell.
type heldTag struct {
	cell     rrc.CGI
	sib      rrc.SIBType
	tag      int
	keys     []cbs.Key
	since    time.Duration
	validity time.Duration
}

func (u *UE) holdTag(sib rrc.SIBType, tag int, keys []cbs.Key) {
	u.tags = keepLast(maxHeldTags, u.tags, heldTag{u.cell.cgi, sib, tag, keys, u.clock, u.cell.validity})
}

// heldTag returns nil unless the tag is still valid for the serving cell.
func (u *UE) heldTag(sib rrc.SIBType, tag rrc.Optional[int]) *heldTag {
	u.tags = slices.DeleteFunc(u.tags, func(held heldTag) bool {
		age := u.clock - held.since
		// A cell that has restarted with a shorter time no longer honours the longer.
		expired := age >= held.validity || held.cell == u.cell.cgi && age >= u.cell.validity
		// Only reading the SIB brings back a warning that is neither shown nor held.
		return expired || held.cell == u.cell.cgi && held.sib == sib && !u.screen.knowsAll(held.keys, sib)
	})
	for i, held := range u.tags {
		if held.cell == u.cell.cgi && held.sib == sib && rrc.Some(held.tag) == tag {
			return &u.tags[i]
		}
	}
	return nil
}
