package ue_test

import (
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func serviceIn(service uint32, areas ...geo.Shape) mbsarea.Session {
	return mbsarea.Session{TMGI: rrc.TMGI{Service: service}, Areas: areas}
}

func TestABearerFollowsTheUEAndItsSession(t *testing.T) {
	here, there := airtest.Area(0), airtest.Area(1)
	s, phone := camp(t, ue.Config{Position: &there.Centre, Services: []rrc.TMGI{{Service: 1}}}, func(c *plugin.Config) {
		c.Cells = append(c.Cells, plugin.CellConfig{ID: 0x20, TAC: 1})
	})
	var got []string
	s.OnEvent = func(_ *air.Phone, e ue.Event) {
		if e.Session.Service != 0 {
			got = append(got, e.String())
		}
	}
	const name = "session 000001-208-93"
	steps := []struct {
		do   func()
		want []string
	}{
		{func() { s.SetSession(serviceIn(1, here), serviceIn(2, there)) }, []string{"does not receive " + name + ": outside the area"}},
		{func() { s.Report(phone, phone.Move(s.Now, here.Centre)) }, []string{"receives " + name}},
		{func() { s.Enter(phone, 1) }, []string{"releases " + name + ": no cell", "receives " + name}},
		{func() { s.Report(phone, phone.Move(s.Now, there.Centre)) }, []string{"releases " + name + ": outside the area"}},
		{func() { s.SetSession(serviceIn(1)) }, []string{"receives " + name}},
		{func() { s.StopSession(1) }, []string{"releases " + name + ": stopped"}},
	}
	for i, step := range steps {
		got = nil
		step.do()
		if s.Run(10 * time.Second); !slices.Equal(got, step.want) {
			t.Fatalf("step %d: %q, want %q", i, got, step.want)
		}
	}
}

func TestAUEOutsideItsAreasSkipsTheMCCH(t *testing.T) {
	here, there := airtest.Area(0), airtest.Area(1)
	s, away := camp(t, ue.Config{Position: &there.Centre, Services: []rrc.TMGI{{Service: 1}}})
	home := s.Add("", ue.Config{Position: &here.Centre, Services: []rrc.TMGI{{Service: 1}}})
	s.SetSession(serviceIn(1, here))
	s.Run(10 * time.Second)
	awayBefore, homeBefore := away.Counters().MCCHs, home.Counters().MCCHs
	for _, change := range []func(){
		func() { s.SetSession(serviceIn(2, there)) },
		func() { s.StopSession(2) },
		func() { s.StopSession(1) },
	} {
		change()
		s.Run(10 * time.Second)
	}
	if a, h := away.Counters().MCCHs-awayBefore, home.Counters().MCCHs-homeBefore; a != 0 || h != 3 {
		t.Errorf("%d reads outside and %d inside, want 0 and 3", a, h)
	}
	events := away.Move(s.Now, here.Centre)
	if s.Run(time.Second); len(events) > 0 || len(away.Services()) > 0 {
		t.Errorf("on entering the area of a stopped session: %v, %+v", events, away.Services())
	}
}
