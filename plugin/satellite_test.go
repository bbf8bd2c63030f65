package plugin_test

import (
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

func sib19With(x, koffset int) rrc.SIB19 {
	ephemeris := &rrc.EphemerisInfo{PositionVelocity: &rrc.PositionVelocity{X: x}}
	return rrc.SIB19{
		Config:     &rrc.NTNConfig{SyncValidity: 30, Koffset: koffset, Ephemeris: ephemeris},
		Neighbours: []rrc.NTNNeighbour{{PhysCellID: rrc.Some(5), Config: &rrc.NTNConfig{Ephemeris: ephemeris}}},
	}
}

func (s *sky) setSIB19(sib rrc.SIB19) rrc.Slot {
	s.t.Helper()
	from, err := s.Node.SetSIB19(s.Now, beamA, sib)
	s.check(err)
	return from
}

func (s *sky) bytesOf(sib rrc.SIB) []byte {
	encoded, ok := sib.(*rrc.EncodedSIB)
	if !ok {
		s.t.Fatalf("%s is a %T", sib.Type(), sib)
	}
	return encoded.Bytes
}

// expectSIB19 checks every SIB19 of beam A in the last run.
func (s *sky) expectSIB19(want rrc.SIB19) {
	s.t.Helper()
	expect(s.t, "SIB19 is sent", s.sends(beamA, rrc.TypeSIB19), true)
	for _, sib := range s.sibs(beamA, rrc.TypeSIB19) {
		got, err := rrc.ParseSIB19(s.bytesOf(sib))
		s.check(err)
		expect(s.t, "SIB19", got, want)
	}
}

func (s *sky) announces() bool { return s.payloads(beamA, rrc.ChannelShortMessage) != nil }

func TestTheEphemerisChangesFreelyAndOtherFieldsAreAnnounced(t *testing.T) {
	s := newSky(t)
	s.setSIB19(sib19With(1, 20))
	s.run(time.Second)
	s.expectSIB19(sib19With(1, 20))
	tag := s.tag(rrc.TypeSIB19)

	expect(t, "on the air from", s.setSIB19(sib19With(2, 20)), s.Now)
	s.run(6 * time.Second)
	s.expectSIB19(sib19With(2, 20))
	expect(t, "announced", s.announces(), false)
	expect(t, "tag", s.tag(rrc.TypeSIB19), tag)

	from := s.setSIB19(sib19With(3, 40))
	s.run(s.Elapsed(from - s.Now))
	s.expectSIB19(sib19With(3, 20))
	expect(t, "announced", s.announces(), true)
	s.run(time.Second)
	s.expectSIB19(sib19With(3, 40))
	expect(t, "tag", s.tag(rrc.TypeSIB19), tag+1)
}

func TestSIB19IsWithheldOnceItsEpochHasPassed(t *testing.T) {
	s := newSky(t)
	s.run(9 * time.Second)
	expect(t, "sent before there is one", s.sends(beamA, rrc.TypeSIB19), false)
	sib := sib19With(1, 0)
	sib.Config.Epoch = rrc.Some(rrc.EpochTime{SFN: 76}) // at 11 s
	s.setSIB19(sib)
	s.run(2 * time.Second)
	expect(t, "windows before the epoch", len(s.sibs(beamA, rrc.TypeSIB19)), 7)
	s.run(20 * time.Second)
	expect(t, "sent after it", s.sends(beamA, rrc.TypeSIB19), false)
}

func TestSIB1HasTheTrackingAreasUnderTheBeam(t *testing.T) {
	s := newSky(t)
	s.move(beamA, overWest)
	s.run(time.Second)
	sib1 := s.sib1()
	expect(t, "cellBarredNTN", sib1.CellBarredNTN, rrc.NotBarred)
	expect(t, "has a trackingAreaCode", sib1.TAC.Present, false)
	expect(t, "list", sib1.TrackingAreas.Codes(), []rrc.TAC{7})

	s.move(beamA, overBoth)
	s.run(4 * time.Second)
	expect(t, "announced", s.announces(), true)
	expect(t, "list meanwhile", s.sib1().TrackingAreas.Codes(), []rrc.TAC{7})
	s.run(time.Second)
	expect(t, "list", s.sib1().TrackingAreas.Codes(), []rrc.TAC{7, 8})
}

func TestABeamOverNoMappedCellHasATrackingAreaThatTheCoreKnows(t *testing.T) {
	for name, test := range map[string]struct{ own, atFirst, afterTheEast rrc.TAC }{
		"its own is unknown": {own: 1, atFirst: 7, afterTheEast: 8},
		"its own is known":   {own: 7, atFirst: 7, afterTheEast: 7},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSky(t, func(c *plugin.Config) { c.Cells[0].TAC = test.own })
			codesOver := func(footprint geo.Circle) []rrc.TAC {
				s.move(beamA, footprint)
				s.run(6 * time.Second)
				sib1 := s.sib1()
				if sib1.TAC.Present {
					return append(sib1.TrackingAreas.Codes(), sib1.TAC.Value)
				}
				return sib1.TrackingAreas.Codes()
			}
			expect(t, "at first", codesOver(overSea), []rrc.TAC{test.atFirst})
			expect(t, "over the east", codesOver(overEast), []rrc.TAC{8})
			expect(t, "afterwards", codesOver(overSea), []rrc.TAC{test.afterTheEast})
		})
	}
}

func TestABeamHasASatelliteBandAtEverySpacing(t *testing.T) {
	for spacing, want := range map[rrc.SubcarrierSpacing]int{15: 256, 30: 256, 60: 256, 120: 512} {
		s := newSky(t, func(c *plugin.Config) { c.SubcarrierSpacing = spacing })
		s.run(time.Second)
		expect(t, "band", s.sib1().ServingCell.Band, want)
	}
}

func TestOfTooManyTrackingAreasSIB1HasTheNearest(t *testing.T) {
	s := newSky(t, func(c *plugin.Config) {
		c.MappedCells = nil
		for i := range 14 {
			cell := plugin.MappedCell{ID: west + rrc.CellIdentity(i), TAC: rrc.TAC(i), Ground: at(float64(i))}
			c.MappedCells = append(c.MappedCells, cell)
		}
	})
	s.move(beamA, geo.Circle{Centre: at(6.5).Centre, Radius: 1_000_000})
	s.run(time.Second)
	expect(t, "list", s.sib1().TrackingAreas.Codes(), []rrc.TAC{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12})
}

func TestTheCellsWithAWarningAreTheBeamsOverItsGround(t *testing.T) {
	s := newSky(t)
	s.move(beamA, overWest)
	s.move(beamB, overEast)
	request := s.warning(cbs.National, pws.TAIList{{PLMN: s.Node.Identity().PLMN, TAC: 7}})
	s.send(request)
	expect(t, "at first", s.Node.CellsWithWarning(), []rrc.CellIdentity{beamA})

	s.move(beamA, overSea)
	s.move(beamB, overWest)
	s.run(5 * time.Second)
	expect(t, "after the beams have moved", s.Node.CellsWithWarning(), []rrc.CellIdentity{beamB})

	s.Node.Cancel(s.Now, pws.Cancel{Key: request.Key})
	expect(t, "after the cancel", s.Node.CellsWithWarning(), nil)
}

func TestBadSatelliteConfigurationsNameTheCause(t *testing.T) {
	for want, change := range map[string]func(*plugin.Config){
		"needs a node with mapped cells": func(c *plugin.Config) { c.MappedCells = nil },
		"no satellite's cell":            func(c *plugin.Config) { c.Cells = plugin.DefaultConfig().Cells },
		"is there twice":                 func(c *plugin.Config) { c.MappedCells[0].ID = beamA },
		"unusable shape":                 func(c *plugin.Config) { c.MappedCells[0].Ground.Radius = 0 },
		"only a gNB": func(c *plugin.Config) {
			c.RAT = rrc.EUTRA
			c.IDBits = 20
		},
		"eriodicity": func(c *plugin.Config) { c.Cells[0].Satellite.SIB19Periodicity = 33 },
		"not given as bytes": func(c *plugin.Config) {
			c.Cells[0].SIBs = []sibbuilder.SIB{{Type: rrc.TypeSIB19, Bytes: []byte{0}}}
		},
	} {
		config := skyConfig()
		change(&config)
		if _, err := plugin.New(config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestMisuseOfASatelliteCellIsAnError(t *testing.T) {
	node := newSky(t, func(c *plugin.Config) { c.Cells[1].Satellite = nil }).Node
	errorOf := func(_ rrc.Slot, err error) error { return err }
	for i, c := range []struct{ got, want error }{
		{node.SetCoverage(0, west, plugin.Coverage{}), plugin.ErrUnknownCell},
		{node.SetCoverage(0, beamB, plugin.Coverage{}), plugin.ErrNotSatellite},
		{node.SetCoverage(0, beamA, plugin.Coverage{Footprint: geo.Circle{Radius: -1}}), geo.ErrShape},
		{errorOf(node.SetSIB19(0, beamB, sib19With(1, 20))), plugin.ErrNotSatellite},
		{errorOf(node.SetSIB19(0, beamA, rrc.SIB19{})), rrc.ErrRange},
		{errorOf(node.SetSIB19(0, beamA, sib19With(1, 5000))), rrc.ErrRange},
		{errorOf(node.RemoveSIB(0, beamA, rrc.TypeSIB19)), sibbuilder.ErrSchedule},
	} {
		if !errors.Is(c.got, c.want) {
			t.Errorf("call %d: got %v, want %v", i, c.got, c.want)
		}
	}
}

// BenchmarkMovingBeams takes 462 beams round the equator, over 1,000 mapped cells with
// a warning. One operation is a second, with a move and a SIB19 for each beam.
func BenchmarkMovingBeams(b *testing.B) {
	const beams = 462
	const degreesPerSecond = 0.062
	config := plugin.DefaultConfig()
	config.Cells = nil
	for i := range rrc.CellIdentity(beams) {
		config.Cells = append(config.Cells, plugin.CellConfig{ID: i, Satellite: &plugin.Satellite{}})
	}
	for i := range 1000 {
		centre := geo.Point{Latitude: float64(i%20 - 10), Longitude: float64(i / 20)}
		ground := geo.Circle{Centre: centre, Radius: 80_000}
		cell := plugin.MappedCell{ID: rrc.CellIdentity(0x1000 + i), TAC: rrc.TAC(i / 100), Ground: ground}
		config.MappedCells = append(config.MappedCells, cell)
	}
	node, err := plugin.New(config)
	if err != nil {
		b.Fatal(err)
	}
	request := pws.WriteReplace{Key: cbs.Key{ID: cbs.National}, RepetitionPeriod: 5 * time.Second, Concurrent: true}
	if err := request.SetText(cbs.Text{Body: "Leave the coast now"}); err != nil {
		b.Fatal(err)
	}
	node.WriteReplace(0, request)

	sib19 := sib19With(1, 20)
	for second := 0; b.Loop(); second++ {
		now := rrc.Slot(1000 * second)
		for i := range rrc.CellIdentity(beams) {
			longitude := math.Remainder(360*float64(i)/beams+degreesPerSecond*float64(second), 360)
			_, err := node.SetSIB19(now, i, sib19)
			err = errors.Join(err, node.SetCoverage(now, i, plugin.Coverage{Footprint: at(longitude)}))
			if err != nil {
				b.Fatal(err)
			}
		}
		drain(node, now+999)
	}
}
