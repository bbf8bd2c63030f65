package mbsarea

import (
	"fmt"
	"math"
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// An area is the encoded areaCoordinates of a shape. Shapes that are the same on
// the air are equal as areas, and so share one id.
type area string

// A cornerUse says whether a polygon may get more corners than it was given.
type cornerUse int

const (
	// spareCorners follows long edges closely, and takes more of SIB27.
	spareCorners cornerUse = iota
	// ownCorners is for when SIB27 has no room for that. The area grows more.
	ownCorners
)

// encodedAreas is some shapes in the coding of SIB27, and what that has enlarged them by.
type encodedAreas struct {
	areas  []area
	growth geo.Growth
}

// encodeAreas fits shapes to the coding of SIB27.
func encodeAreas(shapes []geo.Shape, corners cornerUse) (encodedAreas, error) {
	sharingSIB27 := len(shapes)
	if corners == ownCorners {
		sharingSIB27 = math.MaxInt // so that no share of the spare corners is left
	}

	var all encodedAreas
	for i, shape := range shapes {
		covers, grown, err := geo.CoverIntendedArea(shape, sharingSIB27)
		if err != nil {
			return encodedAreas{}, fmt.Errorf("area %d: %w", i+1, err)
		}
		for _, coordinates := range covers {
			encoded, err := coordinates.Append(nil)
			if err != nil {
				return encodedAreas{}, fmt.Errorf("area %d: %w", i+1, err)
			}
			all.areas = append(all.areas, area(encoded))
		}

		all.growth.Before += grown.Before
		all.growth.After += grown.After
	}
	return all, nil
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
