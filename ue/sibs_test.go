package ue_test

import (
	"bytes"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
	"github.com/nrcast/nrcast/ue"
)

var wantsSIB9 = ue.Config{SIBs: []rrc.SIBType{9}}

func sib9(version byte) sibbuilder.SIB { return sibbuilder.SIB{Type: 9, Bytes: airtest.SIB9(version)} }

func wantVersion(t *testing.T, phone *air.Phone, version byte) {
	t.Helper()
	if got, _ := phone.SIB(9); !bytes.Equal(got, airtest.SIB9(version)) {
		t.Fatalf("%s has SIB9 %x, want version %d", phone.Name, got, version)
	}
}

func TestAChangedSIBIsReadFromTheBoundary(t *testing.T) {
	s, early := camp(t, wantsSIB9, func(c *plugin.Config) { c.Cells[0].SIBs = []sibbuilder.SIB{sib9(1)} })
	boundary, err := s.Node.SetSIB(s.Now, 0x10, sib9(2))
	if err != nil {
		t.Fatal(err)
	}
	s.Run(s.Elapsed(boundary-s.Now) - 400*time.Millisecond)
	late := s.Add("a UE that enters after its last paging occasion", wantsSIB9)
	s.Run(400 * time.Millisecond)
	wantVersion(t, early, 1)
	wantVersion(t, late, 1)
	if got := early.Counters(); got != (ue.Counters{SIB1s: 1, SIWindows: 1}) {
		t.Errorf("before the boundary it has read %+v", got)
	}
	s.Run(10 * time.Millisecond)
	wantVersion(t, early, 2)
	wantVersion(t, late, 2)
}

func TestWhereAStoredSIBIsValid(t *testing.T) {
	type cell struct {
		mnc       string
		id        rrc.CellIdentity
		area      uint32
		areaScope bool
		tag       int
	}
	first := cell{"93", 1, 7, true, 0}
	tests := []struct {
		name          string
		first, second cell
		away          time.Duration
		reads         bool
	}{
		{"the same area", first, cell{"93", 2, 7, true, 0}, 0, false},
		{"another area", first, cell{"93", 2, 8, true, 0}, 0, true},
		{"another PLMN", first, cell{"01", 2, 7, true, 0}, 0, true},
		{"another tag", first, cell{"93", 2, 7, true, 1}, 0, true},
		{"another scope", first, cell{"93", 1, 7, false, 0}, 0, true},
		{"the same cell", cell{"93", 1, 7, false, 0}, cell{"93", 1, 8, false, 0}, 179 * time.Minute, false},
		{"another cell", cell{"93", 1, 7, false, 0}, cell{"93", 2, 7, false, 0}, 0, true},
		{"three hours later", first, first, 3 * time.Hour, true},
	}
	for _, test := range tests {
		configure := func(c cell) func(*plugin.Config) {
			sib := sib9(1)
			sib.AreaScope, sib.ValueTag = c.areaScope, rrc.Some(c.tag)
			return func(config *plugin.Config) {
				config.PLMN.MNC, config.Cells[0] = c.mnc, plugin.CellConfig{ID: c.id, SIAreaID: rrc.Some(c.area), SIBs: []sibbuilder.SIB{sib}}
			}
		}
		s, phone := camp(t, wantsSIB9, configure(test.first))
		s.Now += s.Node.SubcarrierSpacing().Slots(test.away)
		s.Restart(configure(test.second))
		s.Enter(phone, 0)
		s.Run(time.Second)
		if wantVersion(t, phone, 1); (phone.Counters().SIWindows == 2) != test.reads {
			t.Errorf("%s: it has read %d windows", test.name, phone.Counters().SIWindows)
		}
	}
}

func TestASIBIsReadAgainAfterThreeHoursInOneCell(t *testing.T) {
	s, phone := camp(t, wantsSIB9, func(c *plugin.Config) { c.Cells[0].SIBs = []sibbuilder.SIB{sib9(1)} })
	s.OnAir = nil
	s.Run(3*time.Hour + time.Second)
	if wantVersion(t, phone, 1); phone.Counters().SIWindows != 2 {
		t.Errorf("it has read %d windows", phone.Counters().SIWindows)
	}
}

func TestAnOnDemandSIBIsAskedFor(t *testing.T) {
	perMessage := &rrc.SIRequestConfig{Resources: []rrc.SIRequestResources{{PreambleStartIndex: 60}, {PreambleStartIndex: 61}}}
	for config, want := range map[*rrc.SIRequestConfig]rrc.Optional[int]{nil: {}, perMessage: rrc.Some(61)} {
		s := airtest.New(t, func(c *plugin.Config) {
			c.Cells[0].RequestConfig = config
			c.Cells[0].SIBs = []sibbuilder.SIB{{Type: 2, Bytes: rrc.MinimalSIB2(), OnDemand: true}, {Type: 9, Bytes: airtest.SIB9(1), OnDemand: true}}
		})
		var requests []ue.Event
		s.OnEvent = func(_ *air.Phone, e ue.Event) {
			if e.Kind == ue.SIBRequested {
				requests = append(requests, e)
			}
		}
		phone := s.Add("", wantsSIB9)
		s.Run(10 * time.Second)
		if wantVersion(t, phone, 1); len(requests) != 1 || requests[0].Preamble != want {
			t.Errorf("requests: %+v", requests)
		}
	}
}
