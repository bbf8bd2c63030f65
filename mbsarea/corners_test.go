package mbsarea_test

import (
	"testing"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/mbsarea"
)

// largeBoxes returns so many sessions, each for a box whose long edges have a use for 15 corners.
func largeBoxes(count int) []mbsarea.Session {
	var sessions []mbsarea.Session
	for i := range count {
		west := float64(i)
		box := geo.Polygon{
			{Latitude: 37, Longitude: west}, {Latitude: 41, Longitude: west},
			{Latitude: 41, Longitude: west + 7}, {Latitude: 37, Longitude: west + 7},
		}
		sessions = append(sessions, session(i, []geo.Shape{box}))
	}
	return sessions
}

func TestBuildGivesUpSpareCornersForRoom(t *testing.T) {
	broadcast, err := mbsarea.Build(mbsarea.CellConfig{}, largeBoxes(12)...)
	if err != nil {
		t.Fatal(err)
	}
	if len(broadcast.Mapping) != 12 {
		t.Errorf("%d sessions are mapped", len(broadcast.Mapping))
	}
}

func TestALateSessionGoesWithoutSpareCorners(t *testing.T) {
	s := airtest.New(t)
	s.SetSession(largeBoxes(6)...)
	if _, mcch := s.SettledMBS(); len(mcch.Sessions) != 6 {
		t.Errorf("%d sessions are on the air", len(mcch.Sessions))
	}
}
