package check

import (
	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/rrc"
)

// judgeOrder takes a warning's first transmission. It asks that an ETWS primary notification
// come before a phone can have all of its secondary one.
func (c *cell) judgeOrder(record *pcap.Record, primary *warning, t sending) {
	if primary.role != rrc.TypeSIB6 || primary.earlier != nil || !c.showsWholeBroadcasts() {
		return
	}
	secondary := c.warnings[warningID{role: rrc.TypeSIB7, key: primary.key}]
	if secondary == nil || secondary.whole == nil || secondary.whole.frame == record.Frame {
		return
	}

	// Until one of its windows has passed empty, the primary may have been on the air all along.
	jitter := t.period / 8
	if c.now-c.heardSince <= t.period+jitter && c.mayBeCutByStart(t) {
		c.report.leaveUnjudged(orderAtStart, secondary.first.Frame)
		return
	}
	c.find(primary.fault(secondaryFirst), secondary.whole.frame, 1,
		"it is first sent in frame %d, after all of its %s. A phone that has the text first discards the primary "+
			"notification, and sounds no alarm for it. Hold %[2]s back until %s has been sent",
		record.Frame, secondary.sibType, primary.sibType)
}
