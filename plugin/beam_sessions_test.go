package plugin_test

import (
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// sessions returns what the last MCCH of beam A lists.
func (s *sky) sessions() []rrc.MBSSessionInfo {
	messages := s.payloads(beamA, rrc.ChannelMCCH)
	if messages == nil {
		return nil
	}
	mcch, err := rrc.ParseMCCH(messages[len(messages)-1], 0)
	s.check(err)
	return mcch.Sessions
}

// areas returns what the last SIB27 of beam A lists.
func (s *sky) areas() []rrc.IntendedArea {
	sibs := s.sibs(beamA, rrc.TypeSIB27)
	if sibs == nil {
		return nil
	}
	sib27, err := rrc.ParseSIB27(s.bytesOf(sibs[len(sibs)-1]), 0)
	s.check(err)
	return sib27.Areas
}

func TestASessionRunsWhileABeamCoversItsMappedCell(t *testing.T) {
	var kinds []mbsarea.EventKind
	s := newSky(t, func(c *plugin.Config) {
		c.OnSession = func(event mbsarea.Event) { kinds = append(kinds, event.Kind) }
	})
	session := mbsarea.Session{TMGI: rrc.TMGI{Service: 1}, Locations: []mbsarea.Location{{Cells: cellList(west)}}}
	cells, err := s.Node.SetSession(s.Now, session)
	s.check(err)
	expect(t, "cells while it waits", cells, nil)

	for _, step := range []struct {
		footprint geo.Circle
		sessions  int
	}{{overEast, 0}, {overBoth, 1}, {overSea, 0}, {overWest, 1}} {
		s.move(beamA, step.footprint)
		s.run(6 * time.Second)
		expect(t, "sessions over "+step.footprint.Centre.String(), len(s.sessions()), step.sessions)
	}
	expect(t, "events", kinds, []mbsarea.EventKind{mbsarea.Waiting, mbsarea.Started, mbsarea.Stopped, mbsarea.Started})

	cells, err = s.Node.SetSession(s.Now, session)
	s.check(err)
	expect(t, "cells", cells, cellList(west))
	s.check(s.Node.StopSession(s.Now, session.TMGI))
	s.move(beamA, overBoth)
	s.run(2 * time.Second)
	expect(t, "sessions after the stop", len(s.sessions()), 0)
}

func TestAnAreaWithinReachIsInSIB27BeforeTheBeamArrives(t *testing.T) {
	s := newSky(t)
	session := mbsarea.Session{TMGI: rrc.TMGI{Service: 1}, Areas: []geo.Shape{overWest, overEast}}
	_, err := s.Node.SetSession(s.Now, session)
	s.check(err)
	reach := geo.Circle{Centre: at(-1).Centre, Radius: 120_000}
	s.check(s.Node.SetCoverage(s.Now, beamA, plugin.Coverage{Footprint: at(-1.5), Reach: reach}))
	s.run(6 * time.Second)
	expect(t, "areas and sessions", []int{len(s.areas()), len(s.sessions())}, []int{1, 0})
	expect(t, "delivered", s.Node.Delivered(), true)

	s.move(beamA, at(-0.5))
	s.run(time.Second)
	expect(t, "areas and sessions on arrival", []int{len(s.areas()), len(s.sessions())}, []int{1, 1})
}

// A phone keeps SIB27 under its value tag for 3 hours, and the beam may return within them.
func TestNoValueTagOfSIB27GivesAnIDTwoMeanings(t *testing.T) {
	s := newSky(t, func(c *plugin.Config) {
		c.Cells = c.Cells[:1]
		c.MappedCells[0].Ground.Radius = 9_000_000
	})
	const places = 70
	session := mbsarea.Session{TMGI: rrc.TMGI{Service: 1}}
	for i := range places {
		session.Areas = append(session.Areas, geo.Circle{Centre: at(float64(i)).Centre, Radius: 5000})
	}
	_, err := s.Node.SetSession(s.Now, session)
	s.check(err)

	meanings := make(map[[2]int]rrc.IntendedArea)
	for i := range places {
		s.move(beamA, at(float64(i)))
		s.run(13 * time.Second)
		areas := s.areas()
		sessions := s.sessions()
		if len(areas) != 1 || len(sessions) != 1 {
			t.Fatalf("place %d has %d areas and %d sessions, want one of each", i, len(areas), len(sessions))
		}
		shape, err := geo.ParseIntendedArea(areas[0].Coordinates)
		s.check(err)
		expect(t, "the area is the one below", shape.Contains(at(float64(i)).Centre), true)
		expect(t, "the session's ids", sessions[0].Areas, []rrc.AreaID{areas[0].ID})

		key := [2]int{s.tag(rrc.TypeSIB27), int(areas[0].ID)}
		if earlier, found := meanings[key]; found {
			t.Fatalf("tag %d has had %v, and has %v", key[0], earlier, areas[0])
		}
		meanings[key] = areas[0]
	}
}

func TestSIB27TakesNoValueTagFromBeforeARestart(t *testing.T) {
	session := mbsarea.Session{TMGI: rrc.TMGI{Service: 1}, Areas: []geo.Shape{overWest, overEast}}
	tagOver := func(s *sky, footprint geo.Circle) int {
		s.move(beamA, footprint)
		_, err := s.Node.SetSession(s.Now, session)
		s.check(err)
		s.run(13 * time.Second)
		return s.tag(rrc.TypeSIB27)
	}

	before := newSky(t)
	expect(t, "tags", []int{tagOver(before, overWest), tagOver(before, overEast), tagOver(before, overWest)},
		[]int{0, 2, 0}) // tag 1 had both areas, for a moment
	// The first restart ends before the beam has a SIB27.
	between := newSky(t, func(c *plugin.Config) { c.History = before.Node.History(before.Now) })
	between.run(time.Second)
	after := newSky(t, func(c *plugin.Config) { c.History = between.Node.History(between.Now) })
	expect(t, "tag after the restarts", tagOver(after, overBoth), 3)
}

func TestWithEveryTagOfSIB27FromBeforeARestartTheOldestIsTaken(t *testing.T) {
	var held []int
	for i := range rrc.ValueTags {
		held = append(held, (9+7*i)%rrc.ValueTags)
	}
	s := newSky(t, func(c *plugin.Config) { c.History = plugin.History{beamA: {SIB27: held}} })
	s.move(beamA, overWest)
	_, err := s.Node.SetSession(s.Now, mbsarea.Session{TMGI: rrc.TMGI{Service: 1}, Areas: []geo.Shape{overWest}})
	s.check(err)
	s.run(6 * time.Second)
	expect(t, "tag and sessions", []int{s.tag(rrc.TypeSIB27), len(s.sessions())}, []int{9, 1})
	expect(t, "history", s.Node.History(s.Now)[beamA].SIB27, append(held[1:], 9))
}
