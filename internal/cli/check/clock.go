package check

import (
	"time"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/rrc"
)

const (
	// longAgo is before anything that a rule looks back to.
	longAgo = -1000 * time.Hour
	// longestStep keeps the clock from overflowing. No rule looks back as far.
	longestStep = 48 * time.Hour
	// longestSilence is several times the period of SIB1. A capture that has every
	// SIB1 and is silent for longer has a hole.
	longestSilence = time.Second
	// reordering is how far back a capture's time may step without a restart of the cell.
	reordering = 100 * time.Millisecond
)

// A clock is the time in one cell. It follows the cell's subframes where the capture has
// them, as time stamps jitter, and it never goes back.
type clock struct {
	now time.Duration
	// heardSince is the start of the capture, or the end of its last hole.
	heardSince time.Duration

	subframe rrc.Optional[pcap.Subframe] // of the last record
	stamp    time.Time
}

func newClock(first *pcap.Record) clock {
	c := clock{subframe: first.Subframe, stamp: first.Time}
	if isFirstSIB1Ever(first) {
		c.heardSince = longAgo
	}
	return c
}

// isFirstSIB1Ever reports whether a record is a SIB1 in the frame with which the cell's time starts.
func isFirstSIB1Ever(record *pcap.Record) bool {
	const subframesInFrame = 10
	isSIB1 := record.Channel == rrc.ChannelSIB1 || record.Channel == rrc.ChannelLTESIB1
	return isSIB1 && record.Subframe.Present && record.Subframe.Value < subframesInFrame
}

// advance moves the clock to a record. It reports false if the capture has a hole before that.
func (c *clock) advance(record *pcap.Record) bool {
	step := record.Time.Sub(c.stamp)
	if record.Subframe.Present && c.subframe.Present {
		step = time.Duration(record.Subframe.Value-c.subframe.Value) * time.Millisecond
	}
	c.subframe = record.Subframe
	c.stamp = record.Time

	if step < -reordering {
		c.now += longestStep // how long the cell was away is unknown
		return false
	}
	c.now += min(max(step, 0), longestStep)
	return !record.Format.Shows().EverySIB1 || step <= longestSilence
}
