package alert

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/nrcast/nrcast/internal/alert/cap"
)

const (
	day = 24 * time.Hour
	// maxLead is how far ahead a warning can be scheduled.
	maxLead = 366 * day
)

var errExpired = errors.New("it expired")

// A lifetime is when an <info> is to be on the air.
type lifetime struct {
	effective time.Time // zero for at once
	expires   time.Time
}

// lifetimeOf returns what is left of the time of an <info>, or the reason why there is nothing.
func (p *capPlanner) lifetimeOf(info *cap.Info) (lifetime, error) {
	expires, err := p.expiryOf(info)
	if err != nil {
		return lifetime{}, err
	}
	expires = p.replayed(expires)
	if p.now.After(expires) {
		return lifetime{}, fmt.Errorf("%w at %s", errExpired, expires.Format(time.RFC3339))
	}

	life := lifetime{expires: expires}
	start := p.now
	if effective := p.replayed(p.effectiveOf(info)); effective.After(p.now) {
		life.effective = effective
		start = effective
	}
	switch {
	case start.After(p.now) && !expires.After(start):
		return lifetime{}, fmt.Errorf("its <expires> is not after its <effective>, %s", start.Format(time.RFC3339))
	case start.After(p.now.Add(maxLead)):
		return lifetime{}, fmt.Errorf("its <effective>, %s, is more than a year ahead", start.Format(time.RFC3339))
	case expires.After(start.Add(MaxDuration)):
		life.expires = start.Add(MaxDuration)
		p.plan.notef("it ends after %d days, before its expiry", int(MaxDuration/day))
	}
	return life, nil
}

// effectiveOf returns the time in <effective>, or zero. A warning is not lost for one that cannot be read.
func (p *capPlanner) effectiveOf(info *cap.Info) time.Time {
	effective, err := info.Effective.Time()
	if err != nil {
		p.plan.notef("it starts at once, as its <effective> cannot be read: %v", err)
	}
	return effective
}

// beginningOf returns the later of <sent> and <effective>, or the present if there is neither.
func (p *capPlanner) beginningOf(info *cap.Info) (time.Time, error) {
	sent, err := p.document.Sent.Time()
	if err != nil {
		return time.Time{}, fmt.Errorf("<sent>: %w", err)
	}
	if effective := p.effectiveOf(info); effective.After(sent) {
		return effective, nil
	}
	return cmp.Or(sent, p.now), nil
}

// expiryOf returns the time in <expires>. Without one, the alert's duration counts from its
// beginning rather than from now, so that an old file does not become a live alert.
func (p *capPlanner) expiryOf(info *cap.Info) (time.Time, error) {
	expires, err := info.Expires.Time()
	if err != nil {
		return time.Time{}, fmt.Errorf("<expires>: %w", err)
	}
	isIgnored := p.ignoresExpiry && p.blockOf(info) == nil
	if !expires.IsZero() && !isIgnored {
		return expires, nil
	}
	beginning, err := p.beginningOf(info)
	return beginning.Add(p.options.duration()), err
}

// beginReplay finds the moment of the document that a replay moves to the present. That is
// when its first warning went on the air or, if it has none, when it was sent.
func (p *capPlanner) beginReplay() error {
	sent, err := p.document.Sent.Time()
	if err != nil {
		return fmt.Errorf("it cannot be replayed: <sent>: %w", err)
	}

	first := p.firstBroadcast()
	if first.IsZero() {
		p.ignoresExpiry = true
		first = p.firstBroadcast()
		p.plan.notef("it had expired by the time it began, so the replay lasts %v", p.options.duration())
	}
	p.replayOrigin = cmp.Or(first, sent, p.now)
	p.plan.notef("it is a replay, in which %s is the present", p.replayOrigin.Format(time.RFC3339))
	return nil
}

// firstBroadcast returns when the document would have gone on the air, or zero for never.
func (p *capPlanner) firstBroadcast() time.Time {
	var first time.Time
	hasDanger := p.hasDanger()
	for i := range p.document.Infos {
		info := &p.document.Infos[i]
		if p.blockOf(info) != nil || (hasDanger && isOver(info)) {
			continue
		}
		beginning, goesOut := p.firstBroadcastOf(info)
		if goesOut && (first.IsZero() || beginning.Before(first)) {
			first = beginning
		}
	}
	return first
}

// firstBroadcastOf returns when an <info> would have gone on the air, and false for never.
func (p *capPlanner) firstBroadcastOf(info *cap.Info) (time.Time, bool) {
	_, classErr := p.identifierOf(info)
	beginning, beginningErr := p.beginningOf(info)
	expires, expiryErr := p.expiryOf(info)
	return beginning, errors.Join(classErr, beginningErr, expiryErr) == nil && expires.After(beginning)
}

// replayed returns what a time of the document stands for. Only a replay changes it.
func (p *capPlanner) replayed(t time.Time) time.Time {
	if !p.request.Replay || t.IsZero() {
		return t
	}
	return p.now.Add(t.Sub(p.replayOrigin))
}

// adviseOnExpiry adds the ways out to the reason for which an old document is refused.
func (p *capPlanner) adviseOnExpiry(reason error) error {
	if !errors.Is(reason, errExpired) || p.request.Replay {
		return reason
	}
	return fmt.Errorf("%w; --replay sends it as a new alert, and --dry-run --at TIME shows it as it was then", reason)
}
