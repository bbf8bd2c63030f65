package console

import (
	"cmp"
	"fmt"
	"math"
	"net/http"
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

const (
	maxPhones = 32
	// maxShown is how many alerts a phone keeps on its screen.
	maxShown = 3
	// A phone wants every MBS session whose service id is from 1 to lastService.
	lastService = 0xff
)

// A phone is a UE on the page's map.
type phone struct {
	*ue.UE
	id        int
	name      string
	position  geo.Point
	cell      rrc.CGI // noCell while it is out of coverage
	shown     []shownAlert
	whySilent ue.Reason // the last reason for not showing an alert
}

var noCell rrc.CGI

type shownAlert struct {
	Class string `json:"class"`
	Text  string `json:"text"`
}

// A phoneState is a phone as the page gets it.
type phoneState struct {
	ID       int          `json:"id"`
	Name     string       `json:"name"`
	Position geo.Point    `json:"position"`
	Cell     string       `json:"cell"`
	Shown    []shownAlert `json:"shown"`
	Why      string       `json:"why"`
	Sessions []rrc.TMGI   `json:"sessions"`
}

func (p *phone) state() phoneState {
	s := phoneState{ID: p.id, Name: p.name, Position: p.position, Shown: p.shown}
	if p.cell == noCell {
		s.Why = ue.NoCell.String()
	} else {
		s.Cell = p.cell.Cell.String()
		s.Why = cmp.Or(p.whySilent, ue.NotPaged).String()
	}

	for _, service := range p.Services() {
		if service.Receiving {
			s.Sessions = append(s.Sessions, rrc.TMGI{Service: service.TMGI.Service})
		}
	}
	return s
}

// AddPhone switches a phone on. Without a name it is called by its number.
func (c *Console) AddPhone(name string, position geo.Point) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.hasAir() || len(c.phones) == maxPhones {
		return httpapi.Problemf(http.StatusConflict, "",
			"phones need a gnb section beside the cbc, and there can be %d", maxPhones)
	}

	c.lastPhoneID++
	p := newPhone(c.lastPhoneID, name, c.profile)
	c.phones = append(c.phones, p)
	c.move(p, position)
	return nil
}

func newPhone(id int, name string, profile rrc.Profile) *phone {
	config := ue.Config{ID: uint64(id), Profile: profile, ShowTests: true}
	for service := uint32(1); service <= lastService; service++ {
		config.Services = append(config.Services, rrc.TMGI{Service: service})
	}
	if name == "" {
		name = fmt.Sprint("Phone ", id)
	}
	return &phone{UE: ue.New(config), id: id, name: name}
}

func (c *Console) changePhone(id int, change phoneChange) error {
	c.mu.Lock()
	defer c.mu.Unlock()

	i := slices.IndexFunc(c.phones, func(p *phone) bool { return p.id == id })
	switch {
	case i < 0:
		return noSuchPhone()
	case change.Remove:
		c.phones = slices.Delete(c.phones, i, i+1)
	case change.Dismiss:
		c.phones[i].shown = nil
	default:
		c.move(c.phones[i], change.Position)
	}
	return nil
}

// move takes a phone to a position, and into the cell that serves it there.
func (c *Console) move(p *phone, position geo.Point) {
	cell := c.servingCell(position)
	if cell != p.cell {
		p.cell = cell
		p.whySilent = ue.None
		p.LeaveCoverage()
		if cell != noCell {
			p.EnterCell(c.now)
		}
	}

	p.position = position
	c.report(p, p.Move(c.now, position))
}

// servingCell returns the nearest local cell that covers a position, or noCell.
func (c *Console) servingCell(position geo.Point) rrc.CGI {
	best := noCell
	nearest := geo.Metres(math.Inf(1))
	for _, cell := range c.cells {
		distance, covered := reach(cell, position)
		if c.localCells[cell.CGI] && covered && distance < nearest {
			best = cell.CGI
			nearest = distance
		}
	}
	return best
}

// reach returns how far a position is from a cell's centre, and whether the cell covers it.
// A cell whose coverage is not known covers everything, but is further away than any other.
func reach(cell alert.Cell, position geo.Point) (distance geo.Metres, covered bool) {
	if cell.Coverage == nil {
		return math.MaxFloat64, true
	}
	distance = cell.Coverage.Centre.DistanceTo(position)
	return distance, distance <= cell.Coverage.Radius
}

// report puts what a phone has done on its screen and in the timeline.
func (c *Console) report(p *phone, events []ue.Event) {
	for _, event := range events {
		if isRoutine(event) {
			continue
		}
		p.updateScreen(event)
		c.timeline.add(p.name, "phone", event.String())
	}
}

// isRoutine reports whether an event is a step of acquiring SI that the page leaves out.
func isRoutine(event ue.Event) bool {
	switch event.Kind {
	case ue.Paged, ue.Reading, ue.SIBAcquired:
		return true
	case ue.Silent:
		// With an unchanged value tag, the phone's earlier decision still stands.
		return event.Reason == ue.TagUnchanged
	default:
		return false
	}
}

func (p *phone) updateScreen(event ue.Event) {
	switch event.Kind {
	case ue.Shown:
		shown := shownAlert{Class: event.Alert.ID.Name(), Text: event.Alert.Text.Body}
		p.shown = appendBounded(p.shown, shown, maxShown)
		p.whySilent = ue.Duplicate // This is the reason once the alert has been dismissed.
	case ue.Silent:
		p.whySilent = event.Reason
	default:
	}
}
