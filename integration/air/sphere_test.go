package air_test

import (
	"math"

	"github.com/nrcast/nrcast/geo"
)

const (
	meanEarthRadius = 6_371_000
	radiansInDegree = math.Pi / 180
)

// metresBetween uses the spherical law of cosines, and nothing of package geo.
func metresBetween(a, b geo.Point) float64 {
	sinA, cosA := math.Sincos(a.Latitude * radiansInDegree)
	sinB, cosB := math.Sincos(b.Latitude * radiansInDegree)
	cosine := sinA*sinB + cosA*cosB*math.Cos((a.Longitude-b.Longitude)*radiansInDegree)
	return meanEarthRadius * math.Acos(min(cosine, 1))
}

func awayFrom(from geo.Point, metres, bearing float64) geo.Point {
	sinFrom, cosFrom := math.Sincos(from.Latitude * radiansInDegree)
	sin, cos := math.Sincos(metres / meanEarthRadius)
	sinTo := sinFrom*cos + cosFrom*sin*math.Cos(bearing)
	east := math.Atan2(math.Sin(bearing)*sin*cosFrom, cos-sinFrom*sinTo)
	return geo.Point{
		Latitude:  math.Asin(sinTo) / radiansInDegree,
		Longitude: math.Remainder(from.Longitude+east/radiansInDegree, 360),
	}
}
