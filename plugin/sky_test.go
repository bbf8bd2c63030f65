package plugin_test

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// The two beams and the two mapped cells of a sky.
const (
	beamA rrc.CellIdentity = 1
	beamB rrc.CellIdentity = 2
	west  rrc.CellIdentity = 0x100
	east  rrc.CellIdentity = 0x200
)

// at returns a circle of 50 km on the equator. The west is at 0°, and the east at 2°.
func at(longitude float64) geo.Circle {
	return geo.Circle{Centre: geo.Point{Longitude: longitude}, Radius: 50_000}
}

var (
	overWest = at(0)
	overEast = at(2)
	overBoth = geo.Circle{Centre: geo.Point{Longitude: 1}, Radius: 200_000}
	overSea  = at(-20)
)

// A sky is a node on satellites, and all that it has sent and reported.
type sky struct {
	air.Air
	t      *testing.T
	sent   []plugin.Transmission
	events []pws.Event
}

func skyConfig() plugin.Config {
	config := plugin.DefaultConfig()
	config.Cells = []plugin.CellConfig{
		{ID: beamA, TAC: 1, Satellite: &plugin.Satellite{}},
		{ID: beamB, TAC: 1, Satellite: &plugin.Satellite{}},
	}
	config.MappedCells = []plugin.MappedCell{{ID: west, TAC: 7, Ground: overWest}, {ID: east, TAC: 8, Ground: overEast}}
	return config
}

func newSky(t *testing.T, changes ...func(*plugin.Config)) *sky {
	t.Helper()
	s := &sky{t: t}
	config := skyConfig()
	config.OnEvent = func(event pws.Event) { s.events = append(s.events, event) }
	for _, change := range changes {
		change(&config)
	}
	node, err := plugin.New(config)
	s.check(err)
	s.Node = node
	s.OnAir = func(tx plugin.Transmission) { s.sent = append(s.sent, tx) }
	return s
}

func (s *sky) check(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func expect[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func (s *sky) move(beam rrc.CellIdentity, footprint geo.Circle) {
	s.t.Helper()
	s.check(s.Node.SetCoverage(s.Now, beam, plugin.Coverage{Footprint: footprint}))
}

// run lets time pass, and keeps only what is sent in it.
func (s *sky) run(d time.Duration) {
	s.sent = nil
	s.Run(d)
}

func cellList(ids ...rrc.CellIdentity) pws.CellList {
	var list pws.CellList
	for _, id := range ids {
		list = append(list, rrc.CGI{PLMN: plugin.DefaultConfig().PLMN, Cell: id})
	}
	return list
}

// warning returns one that is repeated every minute until it is cancelled.
func (s *sky) warning(id cbs.MessageIdentifier, area pws.Area) pws.WriteReplace {
	request := pws.WriteReplace{Key: cbs.Key{ID: id, Serial: 0x4010}, Area: area, Concurrent: true}
	request.RepetitionPeriod = time.Minute
	s.check(request.SetText(cbs.Text{Body: "Leave the coast now"}))
	return request
}

func idsIn(report pws.Report) []rrc.CellIdentity {
	var ids []rrc.CellIdentity
	for _, cell := range report.AllCells() {
		ids = append(ids, cell.Cell)
	}
	return ids
}

func (s *sky) send(request pws.WriteReplace) []rrc.CellIdentity {
	return idsIn(s.Node.WriteReplace(s.Now, request))
}

// kinds returns the kinds of a cell's events so far.
func (s *sky) kinds(cell rrc.CellIdentity) []pws.EventKind {
	var kinds []pws.EventKind
	for _, event := range s.events {
		if event.Cell.Cell == cell {
			kinds = append(kinds, event.Kind)
		}
	}
	return kinds
}

// payloads returns what a beam has sent on a channel in the last run.
func (s *sky) payloads(beam rrc.CellIdentity, channel rrc.Channel) [][]byte {
	var payloads [][]byte
	for _, tx := range s.sent {
		if tx.Cell.Cell == beam && tx.Channel == channel {
			payloads = append(payloads, tx.Payload)
		}
	}
	return payloads
}

// sibs returns each SIB of a type that a beam has sent in the last run.
func (s *sky) sibs(beam rrc.CellIdentity, sibType rrc.SIBType) []rrc.SIB {
	var sibs []rrc.SIB
	for _, payload := range s.payloads(beam, rrc.ChannelSI) {
		si, err := rrc.ParseSystemInformation(payload, 0)
		if err == nil && si.SIBs[0].Type() == sibType {
			sibs = append(sibs, si.SIBs[0])
		}
	}
	return sibs
}

func (s *sky) sends(beam rrc.CellIdentity, sib rrc.SIBType) bool { return s.sibs(beam, sib) != nil }

// sib1 returns the last SIB1 of beam A.
func (s *sky) sib1() rrc.SIB1 {
	s.t.Helper()
	schedule, err := s.Node.Schedule(beamA)
	s.check(err)
	sib1, err := rrc.ParseSIB1(schedule.SIB1)
	s.check(err)
	return sib1
}

// tag returns the value tag that beam A has for SIB19 or a later SIB, or -1.
func (s *sky) tag(sib rrc.SIBType) int {
	for _, message := range s.sib1().SchedulingV1700.Messages {
		if message.SIBs[0].Type == sib {
			return message.SIBs[0].ValueTag.Value
		}
	}
	return -1
}
