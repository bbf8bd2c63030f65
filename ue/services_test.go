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

// viewerAt returns a UE that wants session 1.
func viewerAt(position geo.Point) ue.Config {
	return ue.Config{Position: &position, Services: []rrc.TMGI{{Service: 1}}}
}

func TestABearerFollowsTheUEAndItsSession(t *testing.T) {
	here := airtest.Area(0)
	there := airtest.Area(1)
	s, phone := camp(t, viewerAt(there.Centre), func(c *plugin.Config) {
		c.Cells = append(c.Cells, plugin.CellConfig{ID: 0x20, TAC: 1})
	})
	var got []string
	s.OnEvent = func(_ *air.Phone, e ue.Event) {
		if e.Session.Service != 0 {
			got = append(got, e.String())
		}
	}

	const session = "session 000001-208-93"
	steps := []struct {
		name string
		do   func()
		want []string
	}{
		{
			name: "a start elsewhere",
			do:   func() { s.SetSession(serviceIn(1, here), serviceIn(2, there)) },
			want: []string{"does not receive " + session + ": outside the area"},
		},
		{
			name: "entering the area",
			do:   func() { move(s, phone, here.Centre) },
			want: []string{"receives " + session},
		},
		{
			name: "another cell",
			do:   func() { s.Enter(phone, 1) },
			want: []string{"releases " + session + ": no cell", "receives " + session},
		},
		{
			name: "leaving the area",
			do:   func() { move(s, phone, there.Centre) },
			want: []string{"releases " + session + ": outside the area"},
		},
		{
			name: "a change to the whole cell",
			do:   func() { s.SetSession(serviceIn(1)) },
			want: []string{"receives " + session},
		},
		{
			name: "a stop",
			do:   func() { s.StopSession(1) },
			want: []string{"releases " + session + ": stopped"},
		},
	}
	for _, step := range steps {
		got = nil
		step.do()
		s.Run(10 * time.Second)
		if !slices.Equal(got, step.want) {
			t.Fatalf("after %s: %q, want %q", step.name, got, step.want)
		}
	}
}

func TestAUEOutsideItsAreasSkipsTheMCCH(t *testing.T) {
	here := airtest.Area(0)
	there := airtest.Area(1)
	s, away := camp(t, viewerAt(there.Centre))
	home := s.Add("", viewerAt(here.Centre))
	s.SetSession(serviceIn(1, here))
	s.Run(10 * time.Second)
	awayBefore := away.Counters().MCCHs
	homeBefore := home.Counters().MCCHs

	s.SetSession(serviceIn(2, there))
	s.Run(10 * time.Second)
	s.StopSession(2)
	s.Run(10 * time.Second)
	s.StopSession(1)
	s.Run(10 * time.Second)

	awayReads := away.Counters().MCCHs - awayBefore
	homeReads := home.Counters().MCCHs - homeBefore
	if awayReads != 0 || homeReads != 3 {
		t.Errorf("%d reads outside and %d inside, want 0 and 3", awayReads, homeReads)
	}

	events := away.Move(s.Now, here.Centre)
	s.Run(time.Second)
	if len(events) > 0 || len(away.Services()) > 0 {
		t.Errorf("on entering the area of a stopped session: %v, %+v", events, away.Services())
	}
}
