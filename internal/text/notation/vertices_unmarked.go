package notation

import (
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/geo"
)

// This file tells heights and decimal commas by the ring that they give, where the separators
// do not show them. Numbers that are wrongly paired jump to and fro across the globe.

// hasDecimalCommas reports whether whole numbers, as in 48,10 11,50 48,20 11,50, are likely
// to be four to a vertex: they make a ring so, and two to a vertex they make none, or a tangle.
func (l numberList) hasDecimalCommas() bool {
	if len(l.numbers)%4 != 0 || !l.mayAllBeDecimalCommas(0, len(l.numbers)) {
		return false
	}
	var decimals []string
	for i := 0; i < len(l.numbers); i += 2 {
		decimals = append(decimals, l.numbers[i]+"."+l.numbers[i+1])
	}
	joined, err := parseVertices(decimals, 2)
	if err != nil || wrapVertices(joined).Validate() != nil {
		return false
	}
	if l.comesIn(4) {
		return true
	}

	paired, err := parseVertices(l.numbers, 2)
	if err != nil {
		return true
	}
	paired = wrapVertices(paired)
	_, crossesItself := geo.SelfCrossing(paired)
	leavesParallel := slices.ContainsFunc(paired, func(p geo.Point) bool { return p.Latitude != paired[0].Latitude })
	isTangled := crossesItself || zigzags(paired) || !leavesParallel
	return paired.Validate() != nil || (isTangled && isFarShorter(joined, paired))
}

// zigzags reports whether the ring turns from north to south, or back, at every vertex.
func zigzags(ring geo.Polygon) bool {
	for i := 2; i < len(ring); i++ {
		if (ring[i].Latitude-ring[i-1].Latitude)*(ring[i-1].Latitude-ring[i-2].Latitude) >= 0 {
			return false
		}
	}
	return true
}

// checkUnmarkedHeights refuses numbers that make a far shorter ring with three or four to a vertex.
func (l numberList) checkUnmarkedHeights() error {
	if l.comesIn(2) {
		return nil
	}
	paired, pairErr := parseVertices(l.numbers, 2)
	for _, size := range []int{3, 4} {
		if len(l.numbers)%size != 0 {
			continue
		}
		ring, err := parseVertices(l.numbers, size)
		if err != nil || wrapVertices(ring).Validate() != nil {
			continue
		}
		if pairErr == nil && isFarShorter(ring, paired) {
			return fmt.Errorf("vertex 1, %s, seems to have %d numbers, as with a height; %s",
				l.quote(0, size), size, vertexAdvice)
		}
	}
	return nil
}

func isFarShorter(ring, other geo.Polygon) bool {
	const factor = 5
	return factor*perimeter(ring) < perimeter(other)
}

func perimeter(ring geo.Polygon) geo.Metres {
	var length geo.Metres
	for i, vertex := range ring {
		length += vertex.DistanceTo(ring[(i+1)%len(ring)])
	}
	return length
}
