package mbsarea_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/rrc"
)

func circles(numbers ...int) []geo.Shape {
	var shapes []geo.Shape
	for _, n := range numbers {
		shapes = append(shapes, airtest.Area(n))
	}
	return shapes
}

// manyCircles returns so many different circles, from number first on.
func manyCircles(first, count int) []geo.Shape {
	var shapes []geo.Shape
	for i := range count {
		shapes = append(shapes, airtest.Area(first+i))
	}
	return shapes
}

// polygons returns some of 15 corners, the largest that SIB27 can have.
func polygons(numbers ...int) []geo.Shape {
	var shapes []geo.Shape
	for _, n := range numbers {
		var polygon geo.Polygon
		for i := range geo.MaxIntendedCorners {
			sin, cos := math.Sincos(float64(i) * 2 * math.Pi / geo.MaxIntendedCorners)
			polygon = append(polygon, geo.Point{Latitude: sin, Longitude: cos + float64(n)})
		}
		shapes = append(shapes, polygon)
	}
	return shapes
}

func session(service int, areas []geo.Shape) mbsarea.Session {
	return mbsarea.Session{TMGI: rrc.TMGI{Service: uint32(service)}, Areas: areas}
}

// manySessions returns so many, which share two areas.
func manySessions(count int) []mbsarea.Session {
	var sessions []mbsarea.Session
	for service := range count {
		sessions = append(sessions, session(service, circles(service%2)))
	}
	return sessions
}

func idsOf(message rrc.MBSBroadcastConfiguration) [][]rrc.AreaID {
	var ids [][]rrc.AreaID
	for _, s := range message.Sessions {
		ids = append(ids, s.Areas)
	}
	return ids
}

// wantError fails unless err has the text in it and, if kind is not nil, is of that kind.
func wantError(t *testing.T, err, kind error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("the error is %v, want one with %q", err, text)
	}
	if kind != nil && !errors.Is(err, kind) {
		t.Errorf("the error is %v, want a %q", err, kind)
	}
}
