package plugin_test

import (
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

type (
	cellIDs    = []rrc.CellIdentity
	eventKinds = []pws.EventKind
)

const tsunami cbs.MessageIdentifier = 4353

func TestAWarningWaitsForABeamAndIsBroadcastOnArrival(t *testing.T) {
	s := newSky(t)
	phone := s.Add("phone", ue.Config{Model: ue.Strict})
	s.move(beamB, overEast)
	request := s.warning(cbs.National, pws.TAIList{{PLMN: s.Node.Identity().PLMN, TAC: 7}})
	expect(t, "completed", s.send(request), nil)
	s.run(10 * time.Second)
	expect(t, "sent while waiting", s.sends(beamA, rrc.TypeSIB8) || s.sends(beamB, rrc.TypeSIB8), false)
	expect(t, "events", s.kinds(west), eventKinds{pws.Waiting})

	s.move(beamA, overWest)
	s.run(2 * time.Second)
	expect(t, "alerts", len(phone.Shown), 1)

	expect(t, "completed when asked again", s.send(request), cellIDs{west})
	s.run(2 * time.Second)
	expect(t, "sent again for that", s.sends(beamA, rrc.TypeSIB8), false)
}

func TestPhonesThatEnterABeamAsItArrivesAreAllPaged(t *testing.T) {
	s := newSky(t)
	s.send(s.warning(cbs.National, nil))
	s.run(1280 * time.Millisecond)
	s.move(beamA, overWest)
	for id := range uint64(8) { // one for each paging occasion
		s.Add("phone", ue.Config{Model: ue.Strict, ID: id})
	}
	s.run(3 * time.Second)
	for _, phone := range s.Phones {
		expect(t, "alerts", len(phone.Shown), 1)
	}
}

func TestABeamThatLeavesCompletesItsBroadcastAndStops(t *testing.T) {
	s := newSky(t)
	phone := s.Add("phone", ue.Config{Model: ue.Strict, ID: 7})
	s.run(time.Second)
	s.move(beamA, overWest)
	expect(t, "completed", s.send(s.warning(cbs.National, nil)), cellIDs{west})
	s.run(200 * time.Millisecond)
	s.move(beamA, overSea)
	s.run(2 * time.Second)
	expect(t, "alerts", len(phone.Shown), 1)
	expect(t, "the beam's events", s.kinds(beamA), eventKinds{pws.Started, pws.Left})
	expect(t, "the mapped cell's events", s.kinds(west), eventKinds{pws.Waiting})

	s.run(2 * time.Minute)
	expect(t, "sent afterwards", s.sends(beamA, rrc.TypeSIB8), false)
}

func TestABeamBroadcastsAtOnceForEachMappedCellThatItReaches(t *testing.T) {
	s := newSky(t)
	s.move(beamA, overWest)
	s.send(s.warning(cbs.National, nil))
	s.run(5 * time.Second)
	s.move(beamA, overBoth)
	s.run(2 * time.Second)
	expect(t, "sent", s.sends(beamA, rrc.TypeSIB8), true)
	expect(t, "events", s.kinds(beamA), eventKinds{pws.Started})
}

func TestCoordinatesNarrowTheBeams(t *testing.T) {
	s := newSky(t)
	s.move(beamA, at(-0.7))
	s.move(beamB, at(0.7))
	request := s.warning(cbs.National, nil)
	_, err := request.SetShapes(geo.Circle{Centre: geo.Point{Longitude: 0.3}, Radius: 5000})
	s.check(err)
	expect(t, "completed", s.send(request), cellIDs{west})
	s.run(2 * time.Second)
	expect(t, "sent in A", s.sends(beamA, rrc.TypeSIB8), false)
	expect(t, "sent in B", s.sends(beamB, rrc.TypeSIB8), true)
	expect(t, "events outside the coordinates", s.kinds(east), nil)
}

func TestACancelRemovesAWarningThatWaitsOrIsEnding(t *testing.T) {
	s := newSky(t)
	s.move(beamA, overWest)
	request := s.warning(cbs.National, nil)
	s.send(request)
	s.run(200 * time.Millisecond)
	s.move(beamA, overSea)

	expect(t, "cancelled", idsIn(s.Node.Cancel(s.Now, pws.Cancel{Key: request.Key})), cellIDs{west, east})
	s.move(beamB, overBoth)
	s.run(5 * time.Second)
	expect(t, "sent", s.sends(beamA, rrc.TypeSIB8) || s.sends(beamB, rrc.TypeSIB8), false)
}

func TestACancelForOneMappedCellLeavesTheOther(t *testing.T) {
	s := newSky(t)
	s.move(beamA, overBoth)
	s.move(beamB, overWest)
	request := s.warning(cbs.National, nil)
	s.send(request)
	s.Node.Cancel(s.Now, pws.Cancel{Key: request.Key, Area: cellList(west)})
	s.run(2 * time.Second)
	expect(t, "sent in A", s.sends(beamA, rrc.TypeSIB8), true)
	expect(t, "sent in B", s.sends(beamB, rrc.TypeSIB8), false)
}

func TestTheCountGoesByPeriodsWhateverTheBeamsDo(t *testing.T) {
	s := newSky(t)
	request := s.warning(cbs.National, cellList(west))
	request.RepetitionPeriod = 10 * time.Second
	request.Broadcasts = 3
	s.send(request)

	// The beams take turns every 4 s. The third period begins after 20 s.
	var sent []bool
	arriving := beamA
	leaving := beamB
	for range 8 {
		arriving, leaving = leaving, arriving
		s.move(arriving, overWest)
		s.move(leaving, overSea)
		s.run(4 * time.Second)
		sent = append(sent, s.sends(arriving, rrc.TypeSIB8))
	}
	expect(t, "sent in each turn", sent, []bool{true, true, true, true, true, true, false, false})
	expect(t, "events", s.kinds(west), eventKinds{pws.Waiting, pws.Finished})
}

func TestAWarningDoesNotWaitForABeamBeyondItsLastBroadcast(t *testing.T) {
	for _, id := range []cbs.MessageIdentifier{cbs.National, tsunami} {
		for wait, wantSent := range map[time.Duration]bool{19 * time.Second: true, 21 * time.Second: false} {
			s := newSky(t)
			request := s.warning(id, cellList(west))
			request.RepetitionPeriod = 10 * time.Second
			request.Broadcasts = 3
			sib := rrc.TypeSIB8
			if id == tsunami {
				request.WarningType = rrc.Some(cbs.WarningTsunami)
				sib = rrc.TypeSIB6
			}
			s.send(request)
			s.run(wait)
			s.move(beamA, overWest)
			s.run(4 * time.Second)
			expect(t, "sent", s.sends(beamA, sib), wantSent)

			s.move(beamB, overWest)
			s.run(4 * time.Second)
			expect(t, "sent by a later beam", s.sends(beamB, sib), false)
		}
	}
}

func TestAPrimaryNotificationExpiresFromItsFirstBeam(t *testing.T) {
	s := newSky(t, func(c *plugin.Config) { c.PrimaryDuration = 10 * time.Second })
	phone := s.Add("phone", ue.Config{Model: ue.Strict})
	request := s.warning(tsunami, cellList(west))
	request.WarningType = rrc.Some(cbs.WarningTsunami)
	s.send(request)
	s.run(time.Minute)

	s.move(beamA, overWest)
	s.run(7 * time.Second)
	expect(t, "alerts", len(phone.Shown), 2)
	s.move(beamB, overWest)
	s.run(3500 * time.Millisecond)
	expect(t, "sent in the second beam", s.sends(beamB, rrc.TypeSIB6), true)
	s.run(5 * time.Second)
	expect(t, "sent after its time", s.sends(beamA, rrc.TypeSIB6) || s.sends(beamB, rrc.TypeSIB6), false)
}

func TestABeamOverTwoETWSWarningsSendsTheNewerAndThenTheOther(t *testing.T) {
	s := newSky(t)
	phone := s.Add("phone", ue.Config{})
	older := s.warning(tsunami, cellList(east))
	newer := s.warning(tsunami-1, cellList(west))
	s.send(older)
	s.send(newer)
	s.move(beamA, overBoth)
	s.run(3 * time.Second)
	s.Node.Cancel(s.Now, pws.Cancel{Key: newer.Key})
	s.run(3 * time.Second)

	var shown []cbs.Key
	for _, event := range phone.Shown {
		shown = append(shown, event.Alert.Key)
	}
	expect(t, "alerts", shown, []cbs.Key{newer.Key, older.Key})
}

func TestAPhoneMissesNoWarningHoweverManySetsABeamHasHad(t *testing.T) {
	s := newSky(t)
	phone := s.Add("phone", ue.Config{})
	const warnings = 2 * rrc.ValueTags
	for serial := range cbs.SerialNumber(warnings) {
		request := s.warning(cbs.National, cellList(west))
		request.Serial = serial << 4
		request.Concurrent = false
		request.Broadcasts = 5
		s.send(request)
		s.move(beamA, overWest)
		s.run(2 * time.Second)
		s.move(beamA, overSea)
		s.run(time.Second)
	}
	expect(t, "alerts", len(phone.Shown), warnings)
}

func TestFailureAndRestartNameMappedCells(t *testing.T) {
	s := newSky(t)
	named := func(cells []plugin.CellIdentity, err error) (ids cellIDs) {
		s.check(err)
		for _, cell := range cells {
			ids = append(ids, cell.CGI.Cell)
		}
		return ids
	}
	expect(t, "named cells", named(s.Node.Identity().NamedCells(), nil), cellIDs{west, east})
	s.move(beamA, overBoth)
	s.move(beamB, overEast)
	expect(t, "failed", named(s.Node.FailCells(s.Now, beamA)), cellIDs{west})
	expect(t, "completed", s.send(s.warning(cbs.National, nil)), cellIDs{east})

	s.move(beamA, overEast)
	expect(t, "restarted", named(s.Node.RestartCells(s.Now, beamA)), cellIDs{west, east})
	s.run(2 * time.Second)
	expect(t, "sent after the restart", s.sends(beamA, rrc.TypeSIB8), true)
}

func TestNoRequestNamesABeam(t *testing.T) {
	s := newSky(t, func(c *plugin.Config) { c.Cells[1].Satellite = nil })
	s.move(beamA, overWest)
	expect(t, "completed", s.send(s.warning(cbs.National, cellList(beamA))), nil)
	expect(t, "events", s.kinds(0), eventKinds{pws.Refused})
	expect(t, "completed beside a cell on the ground", s.send(s.warning(cbs.National, nil)), cellIDs{west, beamB})
}
