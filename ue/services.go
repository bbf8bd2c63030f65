package ue

import (
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// A Service is an MBS broadcast session that the UE wants and its cell provides.
type Service struct {
	TMGI    rrc.TMGI
	GRNTI   uint16
	Bearers []rrc.MRB
	// Areas is where it is meant for. Without any it is for the whole cell.
	Areas []geo.Shape
	// Receiving is set while the UE has its bearers.
	Receiving bool

	reported bool
}

// mbs is the state of a UE that wants at least one session.
type mbs struct {
	mcch
	wanted   []rrc.TMGI
	services []Service
}

// Services returns the wanted sessions, as the MCCH had them when it was last read.
func (u *UE) Services() []Service {
	if u.mbs == nil {
		return nil
	}
	return slices.Clone(u.mbs.services)
}

// isInside is true without a position too: the UE cannot then tell that it is not.
func (u *UE) isInside(s Service) bool {
	return u.position == nil || geo.WarningArea{Shapes: s.Areas}.Contains(*u.position)
}

func (u *UE) setServices(services []Service) {
	for _, old := range u.mbs.services {
		if i := slices.IndexFunc(services, func(s Service) bool { return s.TMGI == old.TMGI }); i >= 0 {
			services[i].Receiving, services[i].reported = old.Receiving, old.reported
		} else if old.Receiving {
			u.emit(Event{Kind: BearerReleased, Session: old.TMGI, Reason: SessionStopped})
		}
	}
	u.mbs.services = services
	u.updateBearers()
}

// updateBearers follows TS 38.331 §5.9.3.2. A bearer is set up only from an MCCH
// that is known to be current.
func (u *UE) updateBearers() {
	if u.mbs == nil {
		return
	}
	for i := range u.mbs.services {
		s := &u.mbs.services[i]
		switch inside := u.isInside(*s); {
		case inside && !s.Receiving && u.mbs.notices == 0 && (u.mbs.unresolved == nil || u.cell.readAt >= u.mbs.readAt):
			s.Receiving = true
			u.emit(Event{Kind: BearerEstablished, Session: s.TMGI})
		case !inside && s.Receiving:
			s.Receiving = false
			u.emit(Event{Kind: BearerReleased, Session: s.TMGI, Reason: OutsideArea})
		case !inside && !s.reported:
			u.emit(Event{Kind: NotReceiving, Session: s.TMGI, Reason: OutsideArea})
		}
		s.reported = true
	}
}

// leaveMBS also drops SIB20 and SIB27, whose tags may wrap while the UE is away.
func (u *UE) leaveMBS() {
	if u.mbs == nil {
		return
	}
	for _, s := range u.mbs.services {
		if s.Receiving {
			u.emit(Event{Kind: BearerReleased, Session: s.TMGI, Reason: NoCell})
		}
	}
	u.mbs = &mbs{wanted: u.mbs.wanted}
	u.sibs.stored = slices.DeleteFunc(u.sibs.stored, func(s storedSIB) bool { return s.sib == rrc.TypeSIB20 || s.sib == rrc.TypeSIB27 })
}
