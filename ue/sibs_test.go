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

// A sib9Cell is what decides where a cell's SIB9 is valid.
type sib9Cell struct {
	mnc       string
	id        rrc.CellIdentity
	area      uint32
	areaScope bool
	tag       int
}

func (c sib9Cell) configure(config *plugin.Config) {
	sib := sib9(1)
	sib.AreaScope = c.areaScope
	sib.ValueTag = rrc.Some(c.tag)
	config.PLMN.MNC = c.mnc
	config.Cells[0] = plugin.CellConfig{ID: c.id, SIAreaID: rrc.Some(c.area), SIBs: []sibbuilder.SIB{sib}}
}

func TestWhereAStoredSIBIsValid(t *testing.T) {
	forArea := sib9Cell{mnc: "93", id: 1, area: 7, areaScope: true}
	forCell := sib9Cell{mnc: "93", id: 1, area: 7}
	tests := []struct {
		name          string
		first, second sib9Cell
		away          time.Duration
		reads         bool
	}{
		{name: "the same area", first: forArea, second: sib9Cell{mnc: "93", id: 2, area: 7, areaScope: true}},
		{
			name:   "another area",
			first:  forArea,
			second: sib9Cell{mnc: "93", id: 2, area: 8, areaScope: true},
			reads:  true,
		},
		{
			name:   "another PLMN",
			first:  forArea,
			second: sib9Cell{mnc: "01", id: 2, area: 7, areaScope: true},
			reads:  true,
		},
		{
			name:   "another tag",
			first:  forArea,
			second: sib9Cell{mnc: "93", id: 2, area: 7, areaScope: true, tag: 1},
			reads:  true,
		},
		{name: "another scope", first: forArea, second: forCell, reads: true},
		{name: "the same cell", first: forCell, second: sib9Cell{mnc: "93", id: 1, area: 8}, away: 179 * time.Minute},
		{name: "another cell", first: forCell, second: sib9Cell{mnc: "93", id: 2, area: 7}, reads: true},
		{name: "three hours later", first: forArea, second: forArea, away: 3 * time.Hour, reads: true},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			s, phone := camp(t, wantsSIB9, test.first.configure)
			s.Now += s.Node.SubcarrierSpacing().Slots(test.away)
			s.Restart(test.second.configure)
			s.Enter(phone, 0)
			s.Run(time.Second)

			wantVersion(t, phone, 1)
			if windows := phone.Counters().SIWindows; (windows == 2) != test.reads {
				t.Errorf("it has read %d windows", windows)
			}
		})
	}
}

func TestASIBIsReadAgainAfterThreeHoursInOneCell(t *testing.T) {
	s, phone := camp(t, wantsSIB9, func(c *plugin.Config) { c.Cells[0].SIBs = []sibbuilder.SIB{sib9(1)} })
	s.OnAir = nil
	s.Run(3*time.Hour + time.Second)

	wantVersion(t, phone, 1)
	if windows := phone.Counters().SIWindows; windows != 2 {
		t.Errorf("it has read %d windows", windows)
	}
}

func TestAnOnDemandSIBIsAskedFor(t *testing.T) {
	perMessage := []rrc.SIRequestResources{{PreambleStartIndex: 60}, {PreambleStartIndex: 61}}
	tests := []struct {
		name     string
		config   *rrc.SIRequestConfig
		preamble rrc.Optional[int]
	}{
		{name: "in Msg3"},
		{name: "with its own preamble", config: &rrc.SIRequestConfig{Resources: perMessage}, preamble: rrc.Some(61)},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			s := airtest.New(t, func(c *plugin.Config) {
				c.Cells[0].RequestConfig = test.config
				c.Cells[0].SIBs = []sibbuilder.SIB{
					{Type: 2, Bytes: rrc.MinimalSIB2(), OnDemand: true},
					{Type: 9, Bytes: airtest.SIB9(1), OnDemand: true},
				}
			})
			requests := record(s, ue.SIBRequested)
			phone := s.Add("", wantsSIB9)
			s.Run(10 * time.Second)

			wantVersion(t, phone, 1)
			if len(requests.events) != 1 || requests.events[0].Preamble != test.preamble {
				t.Errorf("requests: %+v", requests.events)
			}
		})
	}
}
