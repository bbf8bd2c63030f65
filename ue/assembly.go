package ue

import (
	"bytes"
	"slices"
	"time"

	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// partialLifetime is how long the segments of an incomplete warning are kept
// (TS 38.331 §5.2.2.4.8 and §5.2.2.4.9).
const partialLifetime = 3 * time.Hour

// A partialWarning is a warning of which some segments have arrived.
type partialWarning struct {
	key      cbs.Key
	sib      rrc.SIBType
	since    time.Duration
	segments []*rrc.Segment // by number, nil where missing
}

// assemble stores a segment, and returns the warning if that completes it.
func (u *UE) assemble(sib rrc.SIBType, key cbs.Key, segment *rrc.Segment) *Alert {
	u.partials = slices.DeleteFunc(u.partials, func(p *partialWarning) bool {
		return p.isSupersededBy(sib, key, segment)
	})

	partial := u.partialFor(sib, key)
	partial.store(segment)
	if !partial.isComplete() {
		return nil
	}
	u.partials = slices.DeleteFunc(u.partials, func(p *partialWarning) bool { return p == partial })
	return partial.join()
}

// partialFor returns the segments that are stored for a warning, and makes room for a new one.
func (u *UE) partialFor(sib rrc.SIBType, key cbs.Key) *partialWarning {
	for _, partial := range u.partials {
		if partial.key == key && partial.sib == sib {
			return partial
		}
	}

	if len(u.partials) >= MaxPartials {
		u.reportForgotten(u.partials[0].key, MaxPartials, "partial")
	}
	partial := &partialWarning{key: key, sib: sib, since: u.clock}
	u.partials = appendBounded(u.partials, partial, MaxPartials)
	return partial
}

// isSupersededBy reports whether the arrival of a segment means that the stored ones are discarded.
func (p *partialWarning) isSupersededBy(sib rrc.SIBType, key cbs.Key, segment *rrc.Segment) bool {
	switch {
	case p.sib != sib:
		return false
	case p.key != key:
		return sib == rrc.TypeSIB7 // SIB7 is assembled for one warning at a time
	}
	return p.contradicts(segment)
}

// contradicts reports whether a segment cannot belong with those stored, because
// the key has been used again for another warning.
func (p *partialWarning) contradicts(segment *rrc.Segment) bool {
	if segment.Number >= len(p.segments) {
		return p.highest().Last
	}
	stored := p.segments[segment.Number]
	if stored == nil {
		return segment.Last // a segment with a higher number is stored
	}
	return stored.Last != segment.Last ||
		!bytes.Equal(stored.Contents, segment.Contents) ||
		!bytes.Equal(stored.Coordinates, segment.Coordinates)
}

func (p *partialWarning) store(segment *rrc.Segment) {
	for len(p.segments) <= segment.Number {
		p.segments = append(p.segments, nil)
	}
	p.segments[segment.Number] = segment
}

// highest returns the stored segment with the highest number.
func (p *partialWarning) highest() *rrc.Segment { return p.segments[len(p.segments)-1] }

func (p *partialWarning) isComplete() bool {
	return p.highest().Last && !slices.Contains(p.segments, nil)
}

func (p *partialWarning) join() *Alert {
	alert := &Alert{Key: p.key, sib: p.sib}
	alert.Message.Scheme = cbs.CodingScheme(p.segments[0].DataCodingScheme.Value)
	for _, segment := range p.segments {
		alert.Message.Contents = append(alert.Message.Contents, segment.Contents...)
		alert.Coordinates = append(alert.Coordinates, segment.Coordinates...)
	}
	return alert
}

func (u *UE) expirePartials() {
	for len(u.partials) > 0 && u.clock-u.partials[0].since >= partialLifetime {
		u.partials = u.partials[1:] // the oldest is first
	}
}
