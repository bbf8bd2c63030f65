package areas_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A fence is the shapes that a phone has read from the air.
type fence struct {
	rings   [][]geo.Point
	circles []geo.Circle
	growth  geo.Growth // as the sender reports it
}

// missedBy names a kind of phone that finds itself outside the fence at p, or is empty.
func (f fence) missedBy(p geo.Point) string {
	distances := map[string]func(a, b geo.Point) float64{"a sphere": sphereDistance, "WGS 84": wgs84Distance}
	for _, edges := range []reading{greatCircles, straightEdges} {
		if slices.ContainsFunc(f.rings, func(ring []geo.Point) bool { return edges.contains(ring, p) }) {
			continue
		}
		for earth, distance := range distances {
			holds := func(c geo.Circle) bool { return distance(c.Centre, p) <= float64(c.Radius) }
			if !slices.ContainsFunc(f.circles, holds) {
				return fmt.Sprintf("a phone with %s on %s", edges.name, earth)
			}
		}
	}
	return ""
}

// A sender puts shapes on the air, and reads the octets back.
type sender struct {
	name string
	send func(t *testing.T, shapes []geo.Shape) fence
}

var (
	warning = sender{name: "warning", send: func(t *testing.T, shapes []geo.Shape) fence {
		t.Helper()
		return sendWarning(t, 4371, 100, shapes)
	}}
	etws = sender{name: "ETWS", send: func(t *testing.T, shapes []geo.Shape) fence {
		t.Helper()
		return sendWarning(t, 4352, 55, shapes)
	}}
	mbs     = sender{name: "MBS", send: sendSession}
	senders = []sender{warning, etws, mbs}
)

type bitReader struct {
	octets []byte
	at     int
}

func (r *bitReader) read(bits int) int {
	value := 0
	for range bits {
		value = value<<1 | int(r.octets[r.at/8]>>(7-r.at%8)&1)
		r.at++
	}
	return value
}

// warningPoint reads a point of ATIS-0700041 §5.2.
func (r *bitReader) warningPoint() geo.Point {
	latitude := float64(r.read(22))*180/(1<<22) - 90
	longitude := float64(r.read(22))*360/(1<<22) - 180
	return geo.Point{Latitude: latitude, Longitude: longitude}
}

// ellipsoidPoint reads a point of TS 37.355 §6.4.1.
func (r *bitReader) ellipsoidPoint() geo.Point {
	sign := float64(1 - 2*r.read(1))
	latitude := sign * float64(r.read(23)) * 90 / (1 << 23)
	longitude := float64(r.read(24))*360/(1<<24) - 180
	return geo.Point{Latitude: latitude, Longitude: longitude}
}

func sendWarning(t *testing.T, id cbs.MessageIdentifier, maxPoints int, shapes []geo.Shape) fence {
	t.Helper()
	request := pws.WriteReplace{Key: cbs.Key{ID: id}}
	growth, err := request.SetShapes(shapes...)
	if err != nil {
		t.Fatal(err)
	}
	return warningFence(t, request.Coordinates, growth, maxPoints)
}

func warningFence(t *testing.T, coordinates []byte, growth geo.Growth, maxPoints int) fence {
	t.Helper()
	const circleTag = 3
	f := fence{growth: growth}
	points := 0
	for rest := coordinates; len(rest) > 0; {
		r := bitReader{octets: rest}
		tag := r.read(4)
		length := r.read(10)
		r.read(2)
		rest = rest[length:]
		if tag == circleTag {
			centre := r.warningPoint()
			radius := geo.Metres(r.read(20)) * 1000 / 64
			f.circles = append(f.circles, geo.Circle{Centre: centre, Radius: radius})
			points++
			continue
		}
		var ring []geo.Point
		for r.at+44 <= 8*length {
			ring = append(ring, r.warningPoint())
		}
		f.rings = append(f.rings, ring)
		points += len(ring)
	}
	if count := len(f.rings) + len(f.circles); count > 10 || points > maxPoints {
		t.Fatalf("%d shapes with %d points", count, points)
	}
	return f
}

func sendSession(t *testing.T, shapes []geo.Shape) fence {
	t.Helper()
	session := mbsarea.Session{TMGI: rrc.TMGI{Service: 1}, Areas: shapes}
	broadcast, err := mbsarea.Build(mbsarea.CellConfig{}, session)
	if err != nil {
		t.Fatal(err)
	}
	sib27, err := rrc.ParseSIB27(broadcast.SIB27Bytes, mbsarea.CellConfig{}.Profile)
	if err != nil {
		t.Fatal(err)
	}

	f := fence{growth: broadcast.Growth[session.TMGI]}
	for _, area := range sib27.Areas {
		f.addIntendedArea(area.Coordinates)
	}
	return f
}

func (f *fence) addIntendedArea(coordinates rrc.AreaCoordinates) {
	if coordinates.Polygon == nil {
		r := bitReader{octets: coordinates.Center}
		radius := geo.Metres(50 * coordinates.Radius)
		f.circles = append(f.circles, geo.Circle{Centre: r.ellipsoidPoint(), Radius: radius})
		return
	}
	r := bitReader{octets: coordinates.Polygon}
	ring := make([]geo.Point, 3+r.read(4))
	for i := range ring {
		ring[i] = r.ellipsoidPoint()
	}
	f.rings = append(f.rings, ring)
}
