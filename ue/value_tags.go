package ue

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A storedTag is the value tag of a warning SIB in one cell, under which the UE has received
// all of the SIB's warnings. While SIB1 has that tag, the UE need not read the SIB again.
type storedTag struct {
	cell     rrc.CGI
	sib      rrc.SIBType
	tag      int
	keys     []cbs.Key
	since    time.Duration
	validity time.Duration // the cell's pwsValidityTime when the tag was stored
}

func (u *UE) storeTag(sib rrc.SIBType, tag int, keys []cbs.Key) {
	stored := storedTag{
		cell:     u.cell.cgi,
		sib:      sib,
		tag:      tag,
		keys:     keys,
		since:    u.clock,
		validity: u.cell.pwsValidity,
	}
	u.tags = appendBounded(u.tags, stored, maxStoredTags)
}

// findTag returns nil unless the tag is stored for that SIB of the serving cell.
func (u *UE) findTag(sib rrc.SIBType, tag rrc.Optional[int]) *storedTag {
	for i, stored := range u.tags {
		if stored.cell == u.cell.cgi && stored.sib == sib && rrc.Some(stored.tag) == tag {
			return &u.tags[i]
		}
	}
	return nil
}

// dropInvalidTags forgets the tags that have expired, and those of a SIB whose warnings the UE has lost.
func (u *UE) dropInvalidTags(sib rrc.SIBType) {
	u.tags = slices.DeleteFunc(u.tags, func(stored storedTag) bool {
		age := u.clock - stored.since
		switch {
		case age >= stored.validity:
			return true
		case stored.cell != u.cell.cgi:
			return false
		case age >= u.cell.pwsValidity:
			return true // the cell has restarted with a shorter time, and does not honour the longer
		}
		// Only reading the SIB brings back a warning that is neither shown nor held. A geo-fencing
		// trigger never is, so a SIB that has one is read at each broadcast, whatever its tag.
		return stored.sib == sib && !u.screen.knowsAll(stored.keys, sib)
	})
}
