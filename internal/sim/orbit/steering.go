package orbit

import (
	"math"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

// longestPass is how far ahead the end of a pass is looked for.
const longestPass = 6 * time.Hour

// steering has the slots in which a quasi-earth-fixed beam may go elsewhere, or on or off.
//
// They are boundaries of the modification period, as only there can t-Service and the
// reference location change with it (TS 38.331 §5.2.2.2.2).
type steering struct {
	start, first, period rrc.Slot
}

// begin counts only the first time. The first boundaries are too near for a change to be announced.
func (s *steering) begin(now, period rrc.Slot) {
	if !s.hasBegun() {
		*s = steering{start: now, first: now - now%period + 3*period, period: period}
	}
}

func (s *steering) hasBegun() bool { return s.period != 0 }

// last returns the latest of the slots up to the given one, or the start.
func (s *steering) last(slot rrc.Slot) rrc.Slot {
	if slot < s.first {
		return s.start
	}
	return slot - slot%s.period
}

// next returns the first of the slots after the given one.
func (s *steering) next(slot rrc.Slot) rrc.Slot { return max(s.first, slot-slot%s.period+s.period) }

// A stay is a time in which the announced fields of SIB19 hold: a quasi-earth-fixed beam
// covers one place, or is off. Any other beam has one for ever.
type stay struct {
	steered time.Duration // when it begins, after the orbit's epoch
	// until is when it ends, or when to look again.
	until rrc.Slot
	// serviceEnd is absent if the beam is off, or no end is near.
	serviceEnd rrc.Optional[rrc.ServiceTime]
}

// stayAt returns the stay in which a change of SIB19 would take effect.
func (t *track) stayAt(at instant, timing sibbuilder.SIB19Timing) stay {
	if t.Kind != QuasiEarthFixed {
		return stay{until: math.MaxInt64}
	}
	t.steering.begin(at.slot, timing.ModificationPeriod)
	s := stay{steered: t.since(at, t.steering.last(timing.ChangeFrom)), until: t.steering.next(timing.ChangeFrom)}
	footprint := t.footprintAt(s.steered)
	if footprint == (geo.Circle{}) {
		return s
	}

	for t.footprintAt(t.since(at, s.until)) == footprint {
		if t.since(at, s.until) > s.steered+longestPass {
			return s
		}
		s.until += t.steering.period
	}
	end, err := rrc.NewServiceTime(at.dateOf(s.until))
	s.serviceEnd = rrc.Optional[rrc.ServiceTime]{Value: end, Present: err == nil} // it holds no date after 2074
	return s
}
