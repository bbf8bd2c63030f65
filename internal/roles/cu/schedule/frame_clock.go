package schedule

import (
	"time"

	"github.com/nrcast/nrcast/rrc"
)

const (
	// ReportingPeriod is how often a DU is asked to report its frame. It is the shortest SI periodicity.
	ReportingPeriod rrc.Frames = 8
	// minStall is the shortest silence of a DU that is taken for a standstill.
	minStall = 2 * time.Second
)

// An airTime is time as a DU counts it, in its frames. Over ZeroMQ those follow the
// samples, and so may pass slower or faster than real time, or stand still.
type airTime time.Duration

// A frameClock tells a DU's time by its reports. It is never ahead of the DU, so what is over by
// this clock is over on the air. Until the first report, it is the wall clock.
type frameClock struct {
	joined     time.Duration
	hasReports bool
	// sfn is the frame number of the latest report, and passed is the DU's time at that frame.
	sfn    rrc.Frames
	passed airTime
	// The clock last moved at movedAt, by step, after it had waited for interval.
	step     airTime
	interval time.Duration
	movedAt  time.Duration

	// isLost says that the association has ended. From coastsSince, if present, the clock runs on without reports.
	isLost      bool
	coastsSince rrc.Optional[time.Duration]
}

// report takes the SFN of a Reference Time Information Report. The first one takes over from the wall clock.
func (c *frameClock) report(now time.Duration, sfn rrc.Frames) {
	frames := FramesBetween(c.sfn, sfn)
	if !c.hasReports {
		c.passed = c.at(now)
		c.movedAt = now
	} else if frames > 0 {
		c.step = airTime(frames.Duration())
		c.passed += c.step
		c.interval = now - c.movedAt
		c.movedAt = now
	}
	c.hasReports = true
	c.sfn = sfn
}

// FramesBetween returns how many frames lie between two reports of a DU. More than half an
// SFN cycle is taken for a step back, which counts as none.
func FramesBetween(earlier, later rrc.Frames) rrc.Frames {
	frames := (later - earlier + rrc.SFNCycle) % rrc.SFNCycle
	if frames > rrc.SFNCycle/2 {
		return 0
	}
	return frames
}

func (c *frameClock) at(now time.Duration) airTime {
	switch {
	case !c.hasReports:
		return airTime(now - c.joined)
	case !c.coastsSince.Present:
		return c.passed
	}
	speed := 1.0
	if c.interval > 0 {
		speed = min(speed, float64(c.step)/float64(c.interval))
	}
	return c.passed + airTime(float64(now-c.coastsSince.Value)*speed)
}

// latest returns the latest that the DU's time can be, as its next report may be just about due.
func (c *frameClock) latest(now time.Duration) airTime {
	if !c.hasReports {
		return c.at(now)
	}
	return c.at(now) + max(c.step, airTime(ReportingPeriod.Duration()))
}

// standsStill reports whether the DU's frames have ceased to advance.
func (c *frameClock) standsStill(now time.Duration) bool {
	const missedReports = 3
	return c.hasReports && now-c.movedAt > max(minStall, missedReports*c.interval)
}

// lose notes the end of the association. A DU that was running is assumed to go on at its last speed. One that
// stood still may go on at any time, so its clock stays stopped until [frameClock.resume].
func (c *frameClock) lose(now time.Duration) {
	c.isLost = true
	if !c.standsStill(now) {
		c.resume(now)
	}
}

// resume lets the clock of a lost DU run on without reports. It does nothing for a DU that is still connected.
func (c *frameClock) resume(now time.Duration) {
	if c.isLost && !c.coastsSince.Present {
		c.coastsSince = rrc.Some(now)
	}
}

// ReportTime takes the SFN that the DU has reported.
func (du *DU) ReportTime(now time.Duration, sfn rrc.Frames) { du.clock.report(now, sfn) }

// ReportsTime says whether the DU has ever reported its time.
func (du *DU) ReportsTime() bool { return du.clock.hasReports }

// StandsStill says whether the DU's frames have ceased to advance, as far as it has reported.
func (du *DU) StandsStill(now time.Duration) bool { return du.clock.standsStill(now) }
