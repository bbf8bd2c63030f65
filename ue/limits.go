package ue

import (
	"fmt"

	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// Every list in a UE has a limit, beyond which the oldest entry goes.
const (
	// MaxPartials is how many warnings a UE assembles at one time: all that a
	// cell of ours can have in SIB7 and SIB8. Beyond that the oldest goes.
	MaxPartials = 65
	// MaxRemembered is how many warnings a UE remembers to detect duplicates, and
	// how many it holds back for their area. Beyond that the oldest goes.
	MaxRemembered = 1024

	// maxTriggers is how many geo-fencing triggers [UE.Why] knows of.
	maxTriggers = 64
	// maxStoredSIBs bounds the versions kept for other cells and areas.
	maxStoredSIBs = 64
	// maxStoredTags is every value tag of the three warning SIBs of one cell.
	maxStoredTags = warningSIBs * rrc.ValueTags
	// maxDecoded is how many messages of each kind a [Decoder] remembers.
	maxDecoded = 4096
	// maxRotation is the most segments that can pass before one comes round again.
	maxRotation = MaxPartials * rrc.MaxSegments
)

// appendBounded appends an item, and drops the oldest if the list would pass its limit.
func appendBounded[T any](list []T, item T, limit int) []T {
	excess := max(0, len(list)+1-limit)
	return append(list[excess:], item)
}

// reportForgotten says that a full list is about to lose its oldest warning.
func (u *UE) reportForgotten(oldest cbs.Key, limit int, kind string) {
	u.emit(Event{Kind: Forgot, Err: fmt.Errorf("%s, as it keeps at most %d %s warnings", oldest, limit, kind)})
}
