package notation

import (
	"fmt"

	"github.com/paulmach/orb"

	"github.com/nrcast/nrcast/geo"
)

// A Track is the route of a moving UE, as the points that it passes in order.
type Track []geo.Point

// GeoJSONTrack joins the lines and points of a GeoJSON file into one track. The notes say what was left out.
func GeoJSONTrack(data []byte) (track Track, notes []string, _ error) {
	file, err := parseFeatures(data)
	if err != nil {
		return nil, nil, err
	}

	for number, feature := range file.located() {
		positions, ok := trackPositions(feature.Geometry)
		if !ok {
			kind := feature.Geometry.GeoJSONType()
			return nil, nil, fmt.Errorf("feature %d is a %s, and a track has lines and points", number, kind)
		}
		points, err := pointsOf(positions)
		if err != nil {
			return nil, nil, file.errorIn(number, err)
		}
		track = append(track, wrapVertices(points)...)
	}

	if len(track) == 0 || len(track) > MaxVertices {
		return nil, nil, fmt.Errorf("a track has 1 to %d points, not %d", MaxVertices, len(track))
	}
	return track, file.notes(), nil
}

// trackPositions returns the positions of a point or of lines, and false for any other geometry.
func trackPositions(geometry orb.Geometry) ([]orb.Point, bool) {
	switch g := geometry.(type) {
	case orb.Point:
		return []orb.Point{g}, true
	case orb.LineString:
		return g, true
	case orb.MultiLineString:
		var positions []orb.Point
		for _, line := range g {
			positions = append(positions, line...)
		}
		return positions, true
	}
	return nil, false
}

// At returns the position at a distance from the start. Past the end, it is the last point.
func (t Track) At(distance geo.Metres) geo.Point {
	for i := 1; i < len(t); i++ {
		leg := t[i-1].DistanceTo(t[i])
		if distance < leg {
			return t[i-1].Towards(t[i], float64(distance/leg))
		}
		distance -= leg
	}
	return t[len(t)-1]
}
