package phone

import (
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/ue"
)

// assumptions tells the user, once each, where the phone has had the benefit of the doubt.
type assumptions struct {
	log       logrus.FieldLogger
	announced ue.Gaps
}

func (a *assumptions) announce(assumed ue.Gaps) {
	if assumed.SFN && !a.announced.SFN {
		a.log.Info("the capture has no SFN; assuming that every message is in its window or paging occasion")
	}
	if assumed.Slots && !a.announced.Slots {
		a.log.Info("the capture has no slots; assuming that a message is in its window if part of its subframe is")
	}
	if assumed.SIB1Repeats && !a.announced.SIB1Repeats {
		a.log.Info("the capture does not repeat SIB1; assuming that the cell does")
	}
	if assumed.SIB1Changes && !a.announced.SIB1Changes {
		a.log.Info("the capture has no SIB1 from the time of a warning; assuming that the cell then lists its SIB")
	}
	if assumed.SIB2 && !a.announced.SIB2 {
		a.log.Info("the capture has no SIB2 before a warning; assuming that the phone is paged, and listens throughout")
	}
	if assumed.Paging && !a.announced.Paging {
		a.log.Info("the capture has no paging, or only one phone's; assuming that the phone is paged for every warning")
	}
	a.announced = assumed
}

// A repeatFilter thins out what a phone says when it counts as paged for every broadcast.
// It lets a line through about once in a paging cycle, which is as often as a real paging would cause it.
type repeatFilter struct {
	since time.Time
	said  map[string]bool
}

// maxSaid bounds the lines that are remembered, for a capture whose time stands still.
const maxSaid = 1024

func (f *repeatFilter) isRepeat(at time.Time, event ue.Event) bool {
	if event.Kind != ue.Reading && event.Kind != ue.Silent && event.Kind != ue.Malformed {
		return false
	}
	cycle := ue.DefaultTiming().PCCH.DefaultPagingCycle.Duration()
	if f.said == nil || at.Sub(f.since).Abs() >= cycle || len(f.said) >= maxSaid {
		f.since = at
		f.said = map[string]bool{}
	}

	line := event.String()
	said := f.said[line]
	f.said[line] = true
	return said
}
