package areas_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/notation"
)

// An area is shapes, with points of them that every phone has to find inside.
type area struct {
	shapes []geo.Shape
	probes []geo.Point
}

// addCircle probes the rim, within a part in a million of the radius on WGS 84.
func (a *area) addCircle(centre geo.Point, radius float64) {
	a.shapes = append(a.shapes, geo.Circle{Centre: centre, Radius: geo.Metres(radius)})
	a.probes = append(a.probes, centre)
	const bearings = 48
	for i := range bearings {
		bearing := 2 * math.Pi * float64(i) / bearings
		reach := radius
		for range 4 {
			reach *= radius * (1 - 2e-6) / wgs84Distance(centre, travel(centre, bearing, reach))
		}
		a.probes = append(a.probes, travel(centre, bearing, reach))
	}
}

// addPolygon adds a ring as CAP has it, which may be meant either way.
func (a *area) addPolygon(ring []geo.Point) {
	a.shapes = append(a.shapes, geo.Polygon(ring))
	a.probeRing(ring, greatCircles)
	a.probeRing(ring, straightEdges)
}

func (a *area) addGeoJSON(t *testing.T, ring []geo.Point) {
	t.Helper()
	a.shapes = append(a.shapes, fromGeoJSON(t, ring))
	a.probeRing(ring, straightEdges)
}

func fromGeoJSON(t *testing.T, ring []geo.Point) geo.Shape {
	t.Helper()
	var positions [][2]float64
	for _, p := range append(slices.Clone(ring), ring[0]) {
		positions = append(positions, [2]float64{p.Longitude, p.Latitude})
	}
	coordinates, err := json.Marshal(positions)
	if err != nil {
		t.Fatal(err)
	}
	file, err := notation.GeoJSON(fmt.Appendf(nil, `{"type":"Polygon","coordinates":[%s]}`, coordinates))
	if err != nil {
		t.Fatal(err)
	}
	return file.Shapes[0]
}

// probeRing probes the corners and the edges themselves, which is stricter than just
// inside them, and points between corners that are inside.
func (a *area) probeRing(ring []geo.Point, edges reading) {
	perEdge := 2 + 200/len(ring)
	for i, from := range ring {
		for step := range perEdge {
			a.probes = append(a.probes, edges.between(from, ring[(i+1)%len(ring)], float64(step)/float64(perEdge)))
		}
	}
	if width(ring) >= 180 && edges.name == straightEdges.name {
		return // Android cannot tell what is inside
	}
	for i := range 20 {
		p := edges.between(ring[i*7%len(ring)], ring[(i*7+len(ring)/2)%len(ring)], (float64(i)+0.5)/20)
		if edges.contains(ring, p) {
			a.probes = append(a.probes, p)
		}
	}
}

// width returns the degrees of longitude that a ring spans, with each edge the short way round.
func width(ring []geo.Point) float64 {
	var x, west, east float64
	for i, from := range ring {
		x += math.Remainder(ring[(i+1)%len(ring)].Longitude-from.Longitude, 360)
		west = min(west, x)
		east = max(east, x)
	}
	return east - west
}

// hasUnclearEdge reports whether GeoJSON would take an edge across the antimeridian the long way round.
func hasUnclearEdge(ring []geo.Point) bool {
	for i, from := range ring {
		if degrees := math.Abs(ring[(i+1)%len(ring)].Longitude - from.Longitude); degrees > 180 && degrees < 270 {
			return true
		}
	}
	return false
}

// randomRing returns a ring that reaches up to radius metres from the centre.
func randomRing(random *rand.Rand, centre geo.Point, radius float64) []geo.Point {
	corners := 3 + random.IntN([]int{3, 12, 60, 600}[random.IntN(4)])
	roughness := random.Float64()
	start := 2 * math.Pi * random.Float64()
	kind := random.IntN(6)

	ring := make([]geo.Point, corners)
	for i := range ring {
		share := (float64(i) + 0.4*random.Float64()) / float64(corners)
		bearing := 2 * math.Pi * share
		reach := 1.0 // convex
		switch {
		case kind == 1 || kind == 2: // a star
			reach = 1 - 0.8*roughness*random.Float64()
		case kind == 3: // a sliver
			reach = 0.03 / math.Hypot(0.03*math.Cos(bearing), math.Sin(bearing))
		case kind == 4 && corners > 20: // a horseshoe
			bearing = 10 * min(share, 1-share)
			reach = 1 - 0.3*math.Round(share)
		case kind == 5 && corners > 8: // a tangle
			bearing += 6 * math.Pi * random.Float64() / float64(corners)
			reach = 1 - 0.5*random.Float64()
		}
		ring[i] = travel(centre, start+bearing, reach*radius)
	}

	half := radius / sphereRadius / radians / 2
	hasRoomForBox := math.Abs(centre.Latitude)+half < 89 // nearer a pole, a small one has no width
	if random.IntN(6) == 0 && hasRoomForBox {
		ring = box(centre.Latitude-half, centre.Longitude-2*half, centre.Latitude+half, centre.Longitude+2*half)
	}
	if random.IntN(2) == 0 {
		slices.Reverse(ring)
	}
	return ring
}

func box(south, west, north, east float64) []geo.Point {
	return []geo.Point{at(south, west), at(south, east), at(north, east), at(north, west)}
}

// randomArea returns shapes of 100 m across to 3,000 km in radius, often at a pole or on the antimeridian.
func randomArea(t *testing.T, random *rand.Rand, maxShapes int) area {
	t.Helper()
	size := 50 * math.Pow(60_000, random.Float64())
	middle := at(180*random.Float64()-90, 360*random.Float64())
	switch random.IntN(8) {
	case 0:
		middle = travel(at(math.Copysign(90, middle.Latitude), 0), middle.Longitude, 2*size*random.Float64())
	case 1, 2:
		middle.Longitude = 180
	case 3:
		middle.Latitude = 0
	}

	var a area
	count := 1 + random.IntN(2)*random.IntN(maxShapes)
	for i := range count {
		centre := travel(middle, 2*math.Pi*random.Float64(), min(float64(i), 2)*size*random.Float64())
		radius := max(50, size/float64(1+i%4))
		ring := randomRing(random, centre, radius)
		switch kind := random.IntN(5); {
		case kind == 0:
			a.addCircle(centre, radius)
		case kind == 4 && width(ring) < 90: // a host that reduces its polygon first
			a.addPolygon(ring)
			reduced, _, err := geo.Polygon(ring).Reduce(geo.MaxIntendedCorners)
			if err != nil {
				t.Fatal(err)
			}
			a.shapes[i] = reduced
		case kind <= 2 && !hasUnclearEdge(ring):
			a.addGeoJSON(t, ring)
		default:
			a.addPolygon(ring)
		}
	}
	return a
}

func (a *area) check(t *testing.T, sent fence) {
	t.Helper()
	for _, p := range a.probes {
		if phone := sent.missedBy(p); phone != "" {
			t.Fatalf("%s misses %.7f,%.7f in %v", phone, p.Latitude, p.Longitude, sent)
		}
	}
}

// checkReportedArea measures a fence that is one ring, and so has no overlaps.
func checkReportedArea(t *testing.T, sent fence) {
	t.Helper()
	if len(sent.rings) != 1 || sent.circles != nil {
		return
	}
	measured := max(ringArea(sent.rings[0], greatCircles), ringArea(sent.rings[0], straightEdges))
	if math.Abs(sent.growth.After/measured-1) > 0.005 {
		t.Errorf("%g m² are reported, and %g m² are sent", sent.growth.After, measured)
	}
}

func TestNoPhoneMissesAPointOfARandomArea(t *testing.T) {
	seeds, err := strconv.ParseUint(os.Getenv("NRCAST_SEEDS"), 10, 64)
	if err != nil {
		seeds = 40
	}
	maxShapes := map[string]int{warning.name: 14, etws.name: 14, mbs.name: 3}
	for i, s := range senders {
		for seed := range seeds {
			t.Run(fmt.Sprintf("%s/seed %d", s.name, seed), func(t *testing.T) {
				t.Parallel()
				a := randomArea(t, rand.New(rand.NewPCG(seed, uint64(i))), maxShapes[s.name])
				sent := s.send(t, a.shapes)
				a.check(t, sent)
				checkReportedArea(t, sent)
			})
		}
	}
}

func TestNoPhoneMissesAPolygonThatAHostCodesItself(t *testing.T) {
	for seed := range uint64(20) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, 7))
			centre := at(180*random.Float64()-90, 360*random.Float64())
			ring := randomRing(random, centre, 2e6*random.Float64())
			var a area
			a.addPolygon(ring[:min(len(ring), geo.MaxWarningPoints-1)])

			fitted, _, fitErr := geo.FitWarningArea(a.shapes, 20)
			fittedOctets, _, fittedErr := fitted.Encode()
			plainOctets, _, plainErr := geo.WarningArea{Shapes: a.shapes}.Encode()
			intended, _, intendedErr := geo.EncodeIntendedArea(a.shapes[0])
			if err := errors.Join(fitErr, fittedErr, plainErr, intendedErr); err != nil {
				t.Fatal(err)
			}

			a.check(t, warningFence(t, fittedOctets, geo.Growth{}, 20))
			a.check(t, warningFence(t, plainOctets, geo.Growth{}, geo.MaxWarningPoints))
			var session fence
			session.addIntendedArea(intended)
			a.check(t, session)
		})
	}
}
