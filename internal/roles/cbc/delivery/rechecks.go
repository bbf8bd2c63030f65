package delivery

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/pws/cbs"
)

// Rechecks decides which geo-fencing triggers are wanted. [Plan] treats each as a warning.
//
// The clock gives the serial numbers: there is one for each [alert.MinRecheck], and at most one
// trigger begins in that time. So they cannot run out, and are fresh after a restart without being stored.
type Rechecks struct {
	// offset keeps the serial numbers apart from those of another CBC.
	offset int64
	// step is the interval of the clock in which the latest trigger began, and number gives that trigger's serial
	// number. They are equal unless the clock has been set back, as number only goes up.
	step, number int64

	rechecks []*Recheck // the oldest alert first
	byKey    map[cbs.Key]*Recheck
	triggers []*Warning
}

// A Recheck is the run of triggers for one live warning.
type Recheck struct {
	warning *Warning
	first   time.Time // when the first trigger is due
	// Latest and Previous are its last two triggers, or nil.
	Latest, Previous *Warning
	delay            time.Duration // by how much Latest was late
}

// NewRechecks begins no trigger in the clock's present interval, as an earlier run may have used its serial
// number.
func NewRechecks(offset uint32, now time.Time) *Rechecks {
	return &Rechecks{offset: int64(offset), step: stepAt(now), number: stepAt(now)}
}

func stepAt(now time.Time) int64 { return now.Unix() / int64(alert.MinRecheck.Seconds()) }

// IsTrigger reports whether this is a geo-fencing trigger, which belongs to no one alert.
func (w *Warning) IsTrigger() bool { return w.ID == cbs.GeoFencingTrigger }

// Triggers returns those that are live, or have ended within their period.
func (s *Rechecks) Triggers() []*Warning { return s.triggers }

// Of returns the recheck of a live warning, or nil.
func (s *Rechecks) Of(key cbs.Key) *Recheck { return s.byKey[key] }

// Follow takes the warnings of the open alerts, and ends each trigger that names one that has ended.
func (s *Rechecks) Follow(warnings []*Warning, now time.Time) {
	left := s.byKey
	s.byKey = make(map[cbs.Key]*Recheck)
	s.rechecks = nil
	for _, w := range warnings {
		if w.Recheck() == 0 || !w.IsLive(now) {
			continue
		}
		r := left[w.Key]
		if r == nil {
			r = &Recheck{first: later(w.Received.Add(w.Recheck()), now)}
		}
		r.warning = w
		delete(left, w.Key)
		s.byKey[w.Key] = r
		s.rechecks = append(s.rechecks, r)
	}

	for _, r := range left {
		if r.Latest != nil {
			r.Latest.EndEarly(now)
		}
	}
}

// EndEarly ends a live trigger. The live warnings that it names are then due for another.
func (w *Warning) EndEarly(now time.Time) {
	if w.IsLive(now) {
		w.endAt(now)
	}
}

func (w *Warning) endAt(now time.Time) {
	w.Ended = true
	w.endedAt = now
}

// end returns when a trigger ends, or has ended.
func (w *Warning) end() time.Time {
	if w.Ended {
		return w.endedAt
	}
	return w.Expires
}

// Rewind ends all triggers, and makes new ones due. It is for a clock that has been set back, which would
// otherwise hold them up for that long.
func (s *Rechecks) Rewind(now time.Time) {
	for _, trigger := range s.triggers {
		trigger.endAt(now)
	}
	for _, r := range s.rechecks {
		r.first = now
		r.Latest = nil
	}
}

// Begin adds a trigger if one is due and a serial number is free, and returns the rechecks that it serves.
func (s *Rechecks) Begin(now time.Time) []*Recheck {
	if stepAt(now) == s.step {
		return nil
	}
	served := s.nextServed(now)
	if served == nil {
		return nil
	}

	s.step = stepAt(now)
	s.number = max(s.step, s.number+1)
	var named []*alert.Warning
	for _, r := range served {
		named = append(named, r.warning.Warning)
	}
	n := int((s.offset + s.number) % alert.SerialCount)
	trigger := &Warning{Warning: alert.NewTrigger(n, named, now), Received: now}
	s.triggers = append(s.triggers, trigger)
	for _, r := range served {
		r.delay = now.Sub(r.due())
		r.Previous = r.Latest
		r.Latest = trigger
	}
	return served
}

// nextServed returns the recheck that has been due for longest, and those without a live
// trigger that can share one with it. Once they have shared one, they are due together.
func (s *Rechecks) nextServed(now time.Time) []*Recheck {
	waiting := slices.DeleteFunc(slices.Clone(s.rechecks), func(r *Recheck) bool {
		return (r.Latest != nil && r.Latest.IsLive(now)) || !r.warning.HasTimeForTrigger(now)
	})
	slices.SortStableFunc(waiting, func(a, b *Recheck) int { return a.due().Compare(b.due()) })
	if len(waiting) == 0 || now.Before(waiting[0].due()) {
		return nil
	}

	first := waiting[0].warning.Warning
	served := slices.DeleteFunc(waiting, func(r *Recheck) bool { return !first.CanShareTrigger(r.warning.Warning) })
	return served[:min(len(served), cbs.MaxTriggerKeys)]
}

// Prune forgets the triggers that ended a period ago, and reports whether there were any. A node
// that has not confirmed the cancel by then stops by itself, as it was asked for one broadcast.
func (s *Rechecks) Prune(nodes []*Node, now time.Time) bool {
	before := len(s.triggers)
	s.triggers = slices.DeleteFunc(s.triggers, func(trigger *Warning) bool {
		if now.Before(trigger.end().Add(trigger.Period())) {
			return false
		}
		for _, n := range nodes {
			n.Drop(trigger.Key)
		}
		return true
	})
	return len(s.triggers) < before
}

// Key returns the key of the warning that is rechecked.
func (r *Recheck) Key() cbs.Key { return r.warning.Key }

func (r *Recheck) due() time.Time {
	if r.Latest == nil {
		return r.first
	}
	return r.Latest.end()
}

// IsStarved reports whether a trigger has waited a whole period for a serial number.
func (r *Recheck) IsStarved(now time.Time) bool {
	delay := max(r.delay, now.Sub(r.due()))
	return delay > r.warning.Recheck()+alert.MinRecheck && r.warning.HasTimeForTrigger(now)
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
