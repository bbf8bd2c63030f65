package console

import (
	"cmp"
	"fmt"
	"math"
	"net/http"
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

const (
	maxPhones = 32
	maxShown  = 3
	// A phone wants the sessions 000001 to this.
	lastService = 0xff
)

type phone struct {
	*ue.UE
	id       int
	name     string
	position geo.Point
	cell     rrc.CGI // zero out of coverage
	shown    []shownAlert
	silence  ue.Reason
}

type shownAlert struct {
	Class string `json:"class"`
	Text  string `json:"text"`
}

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
	s := phoneState{ID: p.id, Name: p.name, Position: p.position, Shown: p.shown, Why: cmp.Or(p.silence, ue.NotPaged).String()}
	if s.Cell = p.cell.Cell.String(); p.cell == (rrc.CGI{}) {
		s.Cell, s.Why = "", ue.NoCell.String()
	}
	for _, service := range p.Services() {
		if service.Receiving {
			s.Sessions = append(s.Sessions, rrc.TMGI{Service: service.TMGI.Service})
		}
	}
	return s
}

// AddPhone switches one on. Without a name it gets a number.
func (c *Console) AddPhone(name string, position geo.Point) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.own) == 0 || len(c.phones) == maxPhones {
		return httpapi.Problemf(http.StatusConflict, "", "phones need a gnb section beside the cbc, and there can be %d", maxPhones)
	}
	c.added++
	config := ue.Config{ID: uint64(c.added), Profile: c.profile, ShowTests: true}
	for service := range uint32(lastService) {
		config.Services = append(config.Services, rrc.TMGI{Service: service + 1})
	}
	p := &phone{UE: ue.New(config), id: c.added, name: cmp.Or(name, fmt.Sprint("Phone ", c.added))}
	c.phones = append(c.phones, p)
	c.move(p, position)
	return nil
}

func (c *Console) changePhone(id int, change phoneChange) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch i := slices.IndexFunc(c.phones, func(p *phone) bool { return p.id == id }); {
	case i < 0:
		return httpapi.Problemf(http.StatusNotFound, "", "there is no such phone")
	case change.Remove:
		c.phones = slices.Delete(c.phones, i, i+1)
	case change.Dismiss:
		c.phones[i].shown = nil
	default:
		c.move(c.phones[i], change.Position)
	}
	return nil
}

// move keeps the phone in the nearest cell that covers it. A cell without a
// position covers everything, from afar.
func (c *Console) move(p *phone, position geo.Point) {
	var best rrc.CGI
	nearest := geo.Metres(math.Inf(1))
	for _, cell := range c.cells {
		distance := geo.Metres(math.MaxFloat64)
		if cell.Coverage != nil {
			distance = cell.Coverage.Centre.DistanceTo(position)
		}
		if c.own[cell.CGI] && distance < nearest && (cell.Coverage == nil || distance <= cell.Coverage.Radius) {
			best, nearest = cell.CGI, distance
		}
	}
	if best != p.cell {
		p.silence = ue.None
		if p.LeaveCoverage(); best != (rrc.CGI{}) {
			p.EnterCell(c.now)
		}
	}
	p.position, p.cell = position, best
	c.report(p, p.Move(c.now, position))
}

func (c *Console) report(p *phone, events []ue.Event) {
	for _, event := range events {
		switch event.Kind {
		case ue.Shown:
			shown := shownAlert{event.Alert.ID.Name(), event.Alert.Text.Body}
			p.shown, p.silence = append(p.shown[max(0, len(p.shown)+1-maxShown):], shown), ue.Duplicate
		case ue.Silent:
			if event.Reason == ue.TagUnchanged { // it stands for what was decided before
				continue
			}
			p.silence = event.Reason
		case ue.Paged, ue.Reading, ue.SIBAcquired:
			continue
		default:
		}
		c.timeline.add(p.name, "phone", event.String())
	}
}
