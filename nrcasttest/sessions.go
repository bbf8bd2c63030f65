package nrcasttest

import (
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// StartSession starts an MBS broadcast session in every NR cell, meant for the areas
// if there are any. For a session that is running, it changes the areas. The test
// fails unless every such cell takes it.
func (l *Lab) StartSession(tmgi rrc.TMGI, areas ...geo.Shape) {
	l.t.Helper()
	l.refusal = nil
	_, err := l.Node().SetSession(l.Now(), mbsarea.Session{TMGI: tmgi, Areas: areas})
	if err == nil {
		err = l.refusal
	}
	if err != nil {
		l.t.Fatalf("nrcasttest: session %s is refused: %v", tmgi, err)
	}
}

// StopSession stops an MBS broadcast session. The test fails unless it was running.
func (l *Lab) StopSession(tmgi rrc.TMGI) {
	l.t.Helper()
	if err := l.Node().StopSession(l.Now(), tmgi); err != nil {
		l.t.Errorf("nrcasttest: %v", err)
	}
}

// WantReceiving fails the test unless the phone has the session's bearers at this moment.
func (p *Phone) WantReceiving(tmgi rrc.TMGI) {
	p.lab.t.Helper()
	if !p.checkWanted(tmgi) {
		return
	}
	service, found := p.service(tmgi)
	switch {
	case !found && p.phone.Status() == ue.NoSearchSpaceMCCH:
		p.lab.t.Errorf("the phone is not receiving session %s: %s", tmgi, ue.NoSearchSpaceMCCH)
	case !found:
		p.lab.t.Errorf("the phone is not receiving session %s: it has not found it on the MCCH", tmgi)
	case !service.Receiving:
		p.lab.t.Errorf("the phone is not receiving session %s, which it knows to be for %v", tmgi, service.Areas)
	}
}

// WantNotReceiving fails the test if the phone has the session's bearers at this moment.
func (p *Phone) WantNotReceiving(tmgi rrc.TMGI) {
	p.lab.t.Helper()
	if !p.checkWanted(tmgi) {
		return
	}
	if service, _ := p.service(tmgi); service.Receiving {
		p.lab.t.Errorf("the phone is receiving session %s", tmgi)
	}
}

// checkWanted fails the test for a session that the phone would never receive, as
// a check of that says nothing about the node.
func (p *Phone) checkWanted(tmgi rrc.TMGI) bool {
	p.lab.t.Helper()
	for _, wanted := range p.phone.Config.Services {
		if p.lab.sameTMGI(wanted, tmgi) {
			return true
		}
	}
	p.lab.t.Errorf("nrcasttest: session %s is not in the Services of the phone's ue.Config", tmgi)
	return false
}

// service returns a session as the phone has read it on the MCCH.
func (p *Phone) service(tmgi rrc.TMGI) (ue.Service, bool) {
	for _, service := range p.phone.Services() {
		if p.lab.sameTMGI(service.TMGI, tmgi) {
			return service, true
		}
	}
	return ue.Service{}, false
}

// sameTMGI takes a TMGI without a PLMN to be of the node's network.
func (l *Lab) sameTMGI(a, b rrc.TMGI) bool {
	plmn := l.Node().Identity().PLMN
	return a.In(plmn) == b.In(plmn)
}
