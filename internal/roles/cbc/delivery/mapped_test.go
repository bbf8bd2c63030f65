package delivery_test

import (
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

const (
	extreme cbs.MessageIdentifier = 4371
	tsunami cbs.MessageIdentifier = 4353
)

// newSatelliteScene makes the node's cells 1 and 2 mapped ones. Cell 9 is another node's.
func newSatelliteScene(t *testing.T) *scene {
	t.Helper()
	s := newScene(t)
	own := s.entry.ID.ID
	s.mapped = []alert.MappedCell{
		{CGI: cell(1), TAC: 1, GNB: own}, {CGI: cell(2), TAC: 1, GNB: own}, {CGI: cell(9), TAC: 1, GNB: own + 1},
	}
	return s
}

func (s *scene) waitsIn(n int, want ...rrc.CGI) {
	s.t.Helper()
	status, _ := s.node().Status(s.wanted(), s.warnings[n-1], s.now)
	if !slices.Equal(status.Waiting, want) || status.Missing != nil || status.Fault != "" {
		s.t.Fatalf("warning %d has %+v, want it to wait in %v without a fault", n, status, want)
	}
}

func TestAStatusFollowsTheBeams(t *testing.T) {
	s := newSatelliteScene(t)
	s.send(extreme, delivery.Area{TAIs: []rrc.TAI{tai(1)}})
	s.asks("start 1 tac1")
	s.started(1, inCells())
	s.shows(1, delivery.WaitingForBeam)
	s.waitsIn(1, cell(1), cell(2))

	s.pass(s.asks(""))
	s.asks("start 1 tac1")
	s.shows(1, delivery.WaitingForBeam)
	s.started(1, inTAC(1, 2))
	s.shows(1, delivery.OnAir)
	s.waitsIn(1, cell(1))

	s.pass(2 * time.Second)
	s.asks("start 1 tac1")
	s.started(1, inCells())
	s.shows(1, delivery.WaitingForBeam)

	s.end(1)
	s.asks("stop 1")
	s.stopped(1, inCells())
	s.shows(1, delivery.Stopped)
}

func TestGroundCellsBesideMappedOnesAreNotAskedAgain(t *testing.T) {
	s := newSatelliteScene(t)
	s.send(extreme, delivery.Area{TAIs: []rrc.TAI{tai(2)}})
	s.asks("start 1 tac2")
	s.started(1, inTAC(2, 3))
	s.pass(time.Minute)
	s.asks("")
	s.waitsIn(1)
}

func TestAnOlderETWSWarningDoesNotTakeGroundWhereANewerOneWaits(t *testing.T) {
	s := newSatelliteScene(t)
	s.send(tsunami, delivery.Area{Cells: []rrc.CGI{cell(1), cell(2)}})
	s.asks("start 1 cell1 cell2")
	s.started(1, inCells())
	s.send(tsunami, delivery.Area{Cells: []rrc.CGI{cell(2)}})
	s.asks("start 2 cell2")
	s.started(2, inCells())
	s.waitsIn(1, cell(1))
	s.waitsIn(2, cell(2))

	s.pass(2 * time.Second)
	s.asks("start 2 cell2, start 1 cell1")
	s.started(2, inCells())
	s.started(1, inCells())

	s.end(2)
	s.asks("start 1 cell1 cell2, stop 2")
	s.stopped(2, inCells(2))
	s.started(1, inCells())
	s.waitsIn(1, cell(1), cell(2))
}

func TestATriggerThatNoBeamHasSentIsNotCutShort(t *testing.T) {
	for id, want := range map[rrc.CellIdentity]bool{1: false, 3: true} {
		s := newSatelliteScene(t)
		trigger := s.send(cbs.GeoFencingTrigger, everywhere)
		s.asks("start 1")
		s.end(1)
		s.asks("stop 1")
		s.stopped(1, inCells(id))
		if got := s.node().HasCutShort(s.wanted(), trigger.Key); got != want {
			t.Errorf("without a broadcast in cell %s it is %t", id, got)
		}
	}
}
