package ue

import (
	"bytes"
	"slices"
	"time"

	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

const (
	// MaxPartials is how many warnings a UE assembles at one time: all that a
	// cell of ours can have in SIB7 and SIB8. Beyond that the oldest goes.
	MaxPartials = 65
	// partialLifetime is from TS 38.331 §5.2.2.4.8 and §5.2.2.4.9.
	partialLifetime = 3 * time.Hour
)

// A partial is a warning of which some segments have arrived.
type partial struct {
	key      cbs.Key
	sib      rrc.SIBType
	since    time.Duration
	segments []*rrc.Segment // by number, nil where missing
}

// assemble stores a segment, and returns the warning if that makes it whole.
func (u *UE) assemble(sib rrc.SIBType, key cbs.Key, segment *rrc.Segment) *Alert {
	u.partials = slices.DeleteFunc(u.partials, func(p *partial) bool {
		if p.sib != sib {
			return false
		}
		// SIB7 is assembled for one key at a time.
		return p.key != key && sib == rrc.TypeSIB7 || p.key == key && p.contradicts(segment)
	})
	i := slices.IndexFunc(u.partials, func(p *partial) bool { return p.key == key && p.sib == sib })
	if i < 0 {
		u.partials = keepWarning(u, MaxPartials, "partial", u.partials, &partial{key: key, sib: sib, since: u.clock}, func(p *partial) cbs.Key { return p.key })
		i = len(u.partials) - 1
	}

	p := u.partials[i]
	for len(p.segments) <= segment.Number {
		p.segments = append(p.segments, nil)
	}
	p.segments[segment.Number] = segment
	if slices.Contains(p.segments, nil) || !p.last().Last {
		return nil
	}
	u.partials = slices.Delete(u.partials, i, i+1)
	return p.join()
}

func (p *partial) last() *rrc.Segment { return p.segments[len(p.segments)-1] }

// contradicts reports a segment that cannot belong with those stored, because
// the key has been used again for something else.
func (p *partial) contradicts(segment *rrc.Segment) bool {
	if segment.Number >= len(p.segments) {
		return p.last().Last
	}
	if stored := p.segments[segment.Number]; stored != nil {
		return stored.Last != segment.Last || !bytes.Equal(stored.Contents, segment.Contents) ||
			!bytes.Equal(stored.Coordinates, segment.Coordinates)
	}
	return segment.Last
}

func (p *partial) join() *Alert {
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
		u.partials = u.partials[1:]
	}
}
