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

	reported bool // the UE has checked its position against the session at least once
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

// isInside reports whether the UE is where a session is meant for. Without a
// position it takes itself to be, as it cannot tell that it is not.
func (u *UE) isInside(s Service) bool {
	if u.position == nil {
		return true
	}
	return u.config.Model.Contains(s.Areas, *u.position)
}

// setServices takes the sessions of a new MCCH message. One that goes on keeps its bearers.
func (u *UE) setServices(services []Service) {
	for _, old := range u.mbs.services {
		i := slices.IndexFunc(services, func(s Service) bool { return s.TMGI == old.TMGI })
		if i >= 0 {
			services[i].Receiving = old.Receiving
			services[i].reported = old.reported
		} else if old.Receiving {
			u.emit(Event{Kind: BearerReleased, Session: old.TMGI, Reason: SessionStopped})
		}
	}
	u.mbs.services = services
	u.updateBearers()
}

// goWithoutMCCH ends every session of a cell that has an MCCH and no search space for it, and says so once.
func (u *UE) goWithoutMCCH() {
	if u.mbs.unreachable {
		return
	}
	u.mbs.mcch = mcch{unreachable: true}
	u.setServices(nil)

	u.status = NoSearchSpaceMCCH
	for _, tmgi := range u.mbs.wanted {
		u.emit(Event{Kind: NotReceiving, Session: tmgi.In(u.cell.cgi.PLMN), Reason: NoSearchSpaceMCCH})
	}
}

// updateBearers establishes the bearers of a session inside its areas, and releases
// them outside (TS 38.331 §5.9.3.2).
func (u *UE) updateBearers() {
	if u.mbs == nil {
		return
	}
	for i := range u.mbs.services {
		s := &u.mbs.services[i]
		inside := u.isInside(*s)
		switch {
		case inside && !s.Receiving && u.servicesAreCurrent():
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

// servicesAreCurrent is false while a change of the MCCH is unread, or is read and waits for SIB1.
func (u *UE) servicesAreCurrent() bool {
	if u.mbs.notices != 0 {
		return false
	}
	return u.mbs.unresolved == nil || u.readSIB1SinceMCCH()
}

// leaveMBS releases all bearers and forgets the cell's MCCH. It drops SIB20 and SIB27
// too, whose value tags may wrap while the UE is away.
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

	isForMBS := func(s storedSIB) bool { return s.sib == rrc.TypeSIB20 || s.sib == rrc.TypeSIB27 }
	u.sibs.stored = slices.DeleteFunc(u.sibs.stored, isForMBS)
}
