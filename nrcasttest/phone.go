package nrcasttest

import (
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A Phone is a UE in the lab.
type Phone struct {
	lab   *Lab
	phone *air.Phone
}

// AddPhone switches on a phone in the first cell. If the node has the draft
// profile, so has the phone. It receives the MBS sessions in config.Services.
//
// config.Model says what kind of phone it is. Try each of [ue.Models]: the
// default one shows warnings that a real phone would miss.
func (l *Lab) AddPhone(config ue.Config) *Phone {
	if l.profile == rrc.Draft {
		config.Profile = rrc.Draft
	}
	return &Phone{lab: l, phone: l.air.Add("", config)}
}

// UE returns the phone's UE, for checks that the methods here do not make.
func (p *Phone) UE() *ue.UE { return p.phone.UE }

// Move gives the phone a new position.
func (p *Phone) Move(position geo.Point) {
	events := p.phone.Move(p.lab.Now(), position)
	p.lab.air.Report(p.phone, events)
}

// Enter takes the phone to another cell.
func (p *Phone) Enter(cell rrc.CellIdentity) {
	p.lab.t.Helper()
	for i, identity := range p.lab.Node().Identity().Cells {
		if identity.CGI.Cell == cell {
			p.lab.air.Enter(p.phone, i)
			return
		}
	}
	p.lab.t.Fatalf("nrcasttest: the node has no cell %s", cell)
}
