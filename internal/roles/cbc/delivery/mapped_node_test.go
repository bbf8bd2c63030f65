package delivery_test

import (
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

const beam rrc.CellIdentity = 0x1000

var (
	land = geo.Circle{Radius: 50_000}
	sea  = geo.Circle{Centre: geo.Point{Longitude: -20}, Radius: 50_000}
)

// A flight is a scene whose requests a real node answers. It has one beam, and the mapped cell 1.
type flight struct {
	*scene
	air     air.Air
	warning *delivery.Warning
	starts  int
	// finished has the SIB of each notification that has come to its own end in the mapped cell.
	finished []rrc.SIBType
}

func newFlight(t *testing.T, id cbs.MessageIdentifier, duration time.Duration) *flight {
	t.Helper()
	f := &flight{scene: newSatelliteScene(t)}
	config := plugin.DefaultConfig()
	config.Cells = []plugin.CellConfig{{ID: beam, TAC: 1, Satellite: &plugin.Satellite{}}}
	config.MappedCells = []plugin.MappedCell{{ID: 1, TAC: 1, Ground: land}}
	config.OnEvent = func(event pws.Event) {
		if event.Mapped && event.Kind == pws.Finished {
			f.finished = append(f.finished, event.SIB)
		}
	}
	node, err := plugin.New(config)
	f.check(err)
	f.air.Node = node

	var text pws.WriteReplace
	f.check(text.SetText(cbs.Text{Body: "Leave the coast now"}))
	f.warning = f.send(id, delivery.Area{Cells: []rrc.CGI{cell(1)}})
	f.warning.Scheme = text.CodingScheme.Value
	f.warning.Contents = text.Contents
	f.warning.Expires = f.now.Add(duration)
	return f
}

func (f *flight) check(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

// start gives the node the request that the CBC would make at present, and returns its answer.
func (f *flight) start() pws.Report {
	transfers, err := f.warning.Starts(f.now)
	f.check(err)
	message, err := free5gc.Parse(transfers[0].PDU)
	f.check(err)
	f.starts++
	return f.air.Node.WriteReplace(f.air.Now, message.(*free5gc.WriteReplaceWarningRequest).WriteReplace)
}

// flyUntilExpiry carries out the plans, with the beam over land whenever covers is true.
func (f *flight) flyUntilExpiry(covers func(elapsed time.Duration) bool) {
	const step = 100 * time.Millisecond
	for f.warning.IsLive(f.now) {
		footprint := sea
		if covers(f.now.Sub(f.warning.Received)) {
			footprint = land
		}
		f.check(f.air.Node.SetCoverage(f.air.Now, beam, plugin.Coverage{Footprint: footprint}))

		f.round++
		requests, _ := delivery.Plan(f.wanted(), f.node(), f.now)
		for _, request := range requests {
			f.node().Asked(request, f.round, f.now)
			if slices.Contains(f.finished, rrc.TypeSIB7) || slices.Contains(f.finished, rrc.TypeSIB8) {
				f.t.Fatalf("asked for after its last broadcast, with %v left", f.warning.Expires.Sub(f.now))
			}
			f.started(1, f.start())
		}
		f.air.Run(step)
		f.pass(step)
	}
}

func always(time.Duration) bool { return true }

// This is why the requests have to end before the count does.
func TestARepeatedRequestRestartsAWarningThatAMappedCellHasFinished(t *testing.T) {
	f := newFlight(t, extreme, 30*time.Second)
	f.flyUntilExpiry(always)
	f.start()
	f.air.Run(10 * time.Second)
	if want := []rrc.SIBType{rrc.TypeSIB8, rrc.TypeSIB8}; !slices.Equal(f.finished, want) {
		t.Errorf("%v have finished, want %v", f.finished, want)
	}
}

func TestTheRequestsThatFollowBeamsRestartNothing(t *testing.T) {
	comesAndGoes := func(elapsed time.Duration) bool { return elapsed%(7*time.Second) < 4*time.Second }
	sib8 := []rrc.SIBType{rrc.TypeSIB8}
	for name, test := range map[string]struct {
		id       cbs.MessageIdentifier
		duration time.Duration
		covers   func(time.Duration) bool
		finished []rrc.SIBType
	}{
		"a beam that stays":            {extreme, time.Minute, always, sib8},
		"an expiry within a period":    {extreme, 55 * time.Second, always, sib8},
		"a beam that comes and goes":   {extreme, time.Minute, comesAndGoes, sib8},
		"a primary that is over first": {tsunami, 2 * time.Minute, always, []rrc.SIBType{rrc.TypeSIB6, rrc.TypeSIB7}},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFlight(t, test.id, test.duration)
			f.flyUntilExpiry(test.covers)
			f.air.Run(2 * time.Minute) // without the cancel, so that whatever has restarted finishes again
			if !slices.Equal(f.finished, test.finished) {
				t.Errorf("%v have finished, want %v", f.finished, test.finished)
			}
			if want := int((test.duration - f.warning.Period()) / (2 * time.Second)); f.starts < want {
				t.Errorf("it was asked for %d times, want at least %d", f.starts, want)
			}
		})
	}
}
