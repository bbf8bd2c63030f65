package mbsarea

import (
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// An area is the encoded areaCoordinates of a shape. Shapes that are the same on
// the air are equal as areas, and so share one id.
type area string

// encodeAreas fits shapes to the coding of SIB27, and adds to growth what that enlarges them by.
func encodeAreas(shapes []geo.Shape, growth *geo.Growth) ([]area, error) {
	var areas []area
	for i, shape := range shapes {
		covers, grown, err := geo.CoverIntendedArea(shape, len(shapes))
		if err != nil {
			return nil, fmt.Errorf("area %d: %w", i+1, err)
		}
		for _, coordinates := range covers {
			encoded, err := coordinates.Append(nil)
			if err != nil {
				return nil, fmt.Errorf("area %d: %w", i+1, err)
			}
			areas = append(areas, area(encoded))
		}

		growth.Before += grown.Before
		growth.After += grown.After
	}
	return areas, nil
}

func (a area) coordinates() rrc.AreaCoordinates {
	coordinates, _ := rrc.ParseAreaCoordinates([]byte(a)) // cannot fail: encodeAreas wrote it
	return coordinates
}

// distinct sorts the areas in place, and returns each of them once.
func distinct(areas []area) []area {
	slices.Sort(areas)
	return slices.Compact(areas)
}

// containsAll reports whether each of others is one of the areas.
func containsAll(areas, others []area) bool {
	for _, other := range others {
		if !slices.Contains(areas, other) {
			return false
		}
	}
	return true
}
