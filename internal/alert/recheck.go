package alert

import (
	"fmt"
	"slices"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/pws/cbs"
)

// The limits of the time between two geo-fencing triggers. A phone may drop a trigger whose serial
// number it has seen within 24 hours (TS 23.041 §8.2). At one in MinRecheck, the [SerialCount]
// numbers last 27 hours, which leaves room for a trigger that goes out MaxRecheck late.
const (
	MinRecheck = 6 * time.Second
	MaxRecheck = time.Hour
)

// longestWait is the limit of the maximum wait time (ATIS-0700041 §5.2).
const longestWait = 254 * time.Second

// CheckRecheck returns an error unless triggers can be sent so many seconds apart. 0 is for none.
func CheckRecheck(seconds int) error {
	switch {
	case seconds < 0 || seconds > int(MaxRecheck.Seconds()):
		return fmt.Errorf("the recheck period must be from %v to %v, or 0 for none", MinRecheck, MaxRecheck)
	case seconds > 0 && seconds < int(MinRecheck.Seconds()):
		return fmt.Errorf("the recheck period must be at least %v: each trigger takes one of %d serial numbers, "+
			"and phones remember those for 24 hours", MinRecheck, SerialCount)
	}
	return nil
}

func (o Options) checkFenceOptions() error {
	if wait := o.MaxWaitSeconds.Value; wait < 0 || wait > int(longestWait.Seconds()) {
		return fmt.Errorf("the maximum wait time must be from 0s to %.0fs", longestWait.Seconds())
	}
	return CheckRecheck(o.RecheckSeconds.Value)
}

// mccWithoutTriggers is our default. Android's configuration for that country lacks the identifier of a trigger.
const mccWithoutTriggers = "208"

// A fencePlanner gives the warnings of a plan their maximum wait time and their recheck period.
type fencePlanner struct {
	Request
	plan           *Plan
	defaultRecheck time.Duration
	mcc            string
	now            time.Time
}

func (p fencePlanner) apply() error {
	for i := range p.plan.Warnings {
		w := &p.plan.Warnings[i]
		if err := p.setRecheck(w); err != nil {
			return err
		}
		if err := p.setMaxWait(w); err != nil {
			return err
		}
	}
	return nil
}

// cannot is for an option that is of no use to a warning. A typed text is refused. A CAP
// document gets a note, as the same options may be given for every document of a feed.
func (p fencePlanner) cannot(option, reason string) error {
	if p.CAP == nil {
		return fmt.Errorf("%s is of no use, as %s", option, reason)
	}
	p.plan.notef("%s is left out where %s", option, reason)
	return nil
}

func (p fencePlanner) setRecheck(w *Warning) error {
	isAsked := p.RecheckSeconds.Present
	period := p.defaultRecheck
	if isAsked {
		period = time.Duration(p.RecheckSeconds.Value) * time.Second
	}

	const notForETWS = "Android does not act on a trigger for ETWS"
	switch {
	case period == 0, w.Shapes == nil && !isAsked:
	case w.Shapes == nil:
		return p.cannot("the recheck", "the area has no shapes")
	case w.ID.IsETWS() && isAsked:
		return p.cannot("the recheck", notForETWS)
	case w.ID.IsETWS():
		p.plan.notef("there is no recheck, as %s", notForETWS)
	default:
		w.RecheckSeconds = int(period.Seconds())
		if !w.HasTimeForTrigger(w.FirstBroadcast(p.now).Add(period)) {
			p.plan.notef("it expires too soon for a recheck after %v", period)
		}
		if p.mcc == mccWithoutTriggers {
			p.plan.notef("Android ignores a recheck's triggers under MCC %s, and acts on them under 001", p.mcc)
		}
	}
	return nil
}

func (p fencePlanner) setMaxWait(w *Warning) error {
	if !p.MaxWaitSeconds.Present {
		return nil
	}
	if w.Shapes == nil {
		return p.cannot("the maximum wait time", "the area has no shapes")
	}
	if p.MaxWaitSeconds.Value == 0 {
		p.plan.notef("with a maximum wait time of 0, Android shows the alert wherever the phone is")
	}

	area, err := geo.ParseWarningArea(w.Coordinates)
	if err != nil {
		return err
	}
	area.MaxWait = time.Duration(p.MaxWaitSeconds.Value) * time.Second
	area.HasMaxWait = true
	w.MaxWaitSeconds = p.MaxWaitSeconds
	w.Coordinates, _, err = area.Encode() // the shapes are on the grid, and grow no further
	return err
}

// Recheck returns the time from one geo-fencing trigger to the next, or 0 if the warning has none.
func (w *Warning) Recheck() time.Duration { return time.Duration(w.RecheckSeconds) * time.Second }

// HasTimeForTrigger reports whether a trigger that starts then can be broadcast before the warning expires.
func (w *Warning) HasTimeForTrigger(at time.Time) bool { return w.Expires.Sub(at) >= MinRecheck }

// CanShareTrigger reports whether two warnings are rechecked equally often, and in the same cells.
func (w *Warning) CanShareTrigger(other *Warning) bool {
	return w.RecheckSeconds == other.RecheckSeconds &&
		slices.Equal(w.TAIs, other.TAIs) && slices.Equal(w.Cells, other.Cells)
}

// NewTrigger returns the nth geo-fencing trigger (ATIS-0700041 §5.1). It names 1 to [cbs.MaxTriggerKeys]
// warnings that can share it. It expires with the first of them or after one period, and so is broadcast once.
func NewTrigger(n int, named []*Warning, now time.Time) *Warning {
	first := named[0]
	trigger := &Warning{
		Key:           cbs.Key{ID: cbs.GeoFencingTrigger, Serial: SerialNumber(cbs.GeoFencingTrigger, n)},
		TAIs:          first.TAIs,
		Cells:         first.Cells,
		PeriodSeconds: first.RecheckSeconds,
		Expires:       now.Add(first.Recheck()),
	}
	var content cbs.Trigger
	for _, w := range named {
		content.Warnings = append(content.Warnings, w.Key)
		if w.Expires.Before(trigger.Expires) {
			trigger.Expires = w.Expires
		}
	}
	message, _ := content.Encode() // only the number of warnings can be wrong
	trigger.Scheme = message.Scheme
	trigger.Contents = message.Contents
	return trigger
}
