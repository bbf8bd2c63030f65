package check

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A tagUse is the warnings that one value tag of a SIB stands for.
type tagUse struct {
	keys       []cbs.Key
	firstFrame int
	lastSent   time.Duration
	// readInFull says that a phone can have seen all that the SIB had under the tag.
	readInFull bool
}

// judgeValueTag asks that a warning SIB get another value tag with a new warning, as a phone
// that holds the tag skips the SIB.
func (c *cell) judgeValueTag(record *pcap.Record, sib *warningSIB, entry *scheduledSIB, t sending) {
	if !entry.valueTag.Present || !c.profile.HasWarningTags() {
		return
	}
	k := c.carrierOf(sib.role)
	use := k.useOf(entry.valueTag.Value, c.now-c.sib1.tagValidity, record.Frame)
	use.lastSent = c.now

	cameRound := t.cameRound >= k.tagSince
	ranDry := t.afterPause && t.previous >= k.tagSince
	holdsOneWarning := sib.role != rrc.TypeSIB8
	if len(use.keys) > 0 && (cameRound || ranDry || holdsOneWarning) {
		use.readInFull = true
	}

	switch {
	case slices.Contains(use.keys, sib.key):
	case !use.readInFull:
		if len(use.keys) < maxWarnings {
			use.keys = append(use.keys, sib.key)
		}
	case c.now-c.sib1At > longestSilence && c.sib1At <= t.previous:
		c.report.leaveUnjudged(oldSIB1, record.Frame)
	default:
		c.findAt(record, sib, tagKept,
			"it is sent under value tag %d, which has stood for other warnings since frame %d. A phone that holds "+
				"the tag skips %s for %v. Give SIB1 a tag that has been out of use for that long, or none",
			entry.valueTag.Value, use.firstFrame, sib.sibType, c.sib1.tagValidity)
	}
}

// useOf returns what a tag stands for. It starts afresh if phones have forgotten the tag, as
// nothing has been sent under it after forgotten.
func (k *carrier) useOf(tag int, forgotten time.Duration, frame int) *tagUse {
	if use := k.tagUses[tag]; use != nil && use.lastSent > forgotten {
		return use
	}
	if k.tagUses == nil {
		k.tagUses = make(map[int]*tagUse)
	}
	k.tagUses[tag] = &tagUse{firstFrame: frame}
	return k.tagUses[tag]
}
