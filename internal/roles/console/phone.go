package console

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/live"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A phone wants every MBS session whose service id is from 1 to lastService.
const lastService = 0xff

// A phone is a UE on the page's map.
type phone struct {
	*ue.UE
	Phone
	id   int
	cell *cell // nil while it is out of coverage
	// clock is the node whose slots it counts: that of its latest cell, or the gnb role's. It may be nil.
	clock *localNode
	// departure is when it set out on its Route.
	departure rrc.Slot

	alerts    []shownAlert // all that it has shown, the oldest first
	ringing   int          // how many of the last of them are not yet dismissed
	whySilent ue.Reason    // the last reason for not showing an alert
	// reads counts the times that it has read a warning SIB, and spared those that a value tag has saved it.
	reads, spared int
}

// A Phone describes one to switch on.
type Phone struct {
	// Name defaults to its number.
	Name     string
	Model    ue.Model
	Position geo.Point
	// Route is for a phone that travels by itself, from the first point to the last and back.
	Route *Route
}

// A shownAlert is one warning on a phone's screen.
type shownAlert struct {
	cbs.Key
	Time  time.Time `json:"time"`
	Class string    `json:"class"`
	// Text is empty for an ETWS primary notification, until its secondary has come.
	Text string `json:"text"`
}

// A phoneState is a phone as the page gets it.
type phoneState struct {
	ID       int       `json:"id"`
	Name     string    `json:"name"`
	Model    ue.Model  `json:"model"`
	Position geo.Point `json:"position"`
	Travels  bool      `json:"travels,omitzero"`
	Cell     string    `json:"cell"`
	// Shown has the last few alerts that are not yet dismissed. AlertCount counts all that it has shown.
	Shown      []shownAlert `json:"shown"`
	AlertCount int          `json:"alertCount"`
	Why        string       `json:"why"`
	Reads      int          `json:"reads"`
	Spared     int          `json:"spared"`
	Sessions   []rrc.TMGI   `json:"sessions"`
}

// newPhone returns a phone with the profile of the gnb role's node, or the default one if that is nil.
func newPhone(id int, described Phone, own *localNode) *phone {
	config := ue.Config{ID: uint64(id), Model: described.Model}
	if own != nil {
		config.Profile = own.profile
	}
	for service := uint32(1); service <= lastService; service++ {
		config.Services = append(config.Services, rrc.TMGI{Service: service})
	}
	described.Name = cmp.Or(described.Name, fmt.Sprint("Phone ", id))
	return &phone{UE: ue.New(config), Phone: described, id: id, clock: own}
}

func (p *phone) now() live.Instant {
	if p.clock == nil {
		return live.Instant{Date: time.Now()}
	}
	return p.clock.now
}

func (p *phone) dateOf(slot rrc.Slot) time.Time {
	if p.clock == nil {
		return time.Now()
	}
	return p.clock.now.DateOf(slot, p.clock.spacing)
}

func (p *phone) state() phoneState {
	const maxShown = 3
	s := phoneState{
		ID:         p.id,
		Name:       p.Name,
		Model:      p.Model,
		Position:   p.Position,
		Travels:    p.Route != nil,
		AlertCount: len(p.alerts),
		Why:        ue.NoCell.String(),
		Reads:      p.reads,
		Spared:     p.spared,
	}
	if p.ringing > 0 {
		s.Shown = lastOf(p.alerts, min(p.ringing, maxShown))
	}
	if p.cell != nil {
		s.Cell = p.cell.CGI.Cell.String()
		s.Why = cmp.Or(p.whySilent, ue.NotPaged).String()
	}

	for _, service := range p.Services() {
		if service.Receiving {
			s.Sessions = append(s.Sessions, rrc.TMGI{Service: service.TMGI.Service})
		}
	}
	return s
}

// report puts what a phone has done on its screen and in the timeline.
func (c *Console) report(p *phone, events []ue.Event) {
	for _, event := range events {
		now := p.dateOf(event.Slot)
		p.note(now, event)
		c.timeline.addEvent(p.Name, now, event)
		if event.Kind == ue.Shown {
			c.arrivals.add(event.Alert.Key, p.id, now)
		}
	}
}

func (p *phone) note(now time.Time, event ue.Event) {
	switch {
	case event.Kind == ue.Reading:
		p.reads++
	case event.Kind == ue.Silent && event.Reason == ue.TagUnchanged:
		p.spared++ // and its earlier decision still stands
	case event.Kind == ue.Silent && event.Reason != ue.Trigger: // a trigger is no alert
		p.whySilent = event.Reason
	case event.Kind == ue.Shown:
		p.show(now, event.Alert)
		p.whySilent = ue.Duplicate // This is the reason once the alert has been dismissed.
	}
}

// show puts an alert on the screen. The two notifications of an ETWS warning make one alert.
func (p *phone) show(now time.Time, alert *ue.Alert) {
	shown := shownAlert{Key: alert.Key, Time: now, Class: alert.ID.Name(), Text: alert.Text.Body}
	isOtherHalf := func(earlier shownAlert) bool {
		return earlier.Key == alert.Key && (earlier.Text == "") != alert.Primary
	}
	if i := slices.IndexFunc(p.alerts, isOtherHalf); i >= 0 && alert.ID.IsETWS() {
		shown.Text = cmp.Or(shown.Text, p.alerts[i].Text)
		if wasRinging := i >= len(p.alerts)-p.ringing; wasRinging {
			p.ringing--
		}
		p.alerts = slices.Delete(p.alerts, i, i+1)
	}

	p.alerts = lastOf(append(p.alerts, shown), ue.MaxRemembered)
	p.ringing = min(p.ringing+1, len(p.alerts))
}
