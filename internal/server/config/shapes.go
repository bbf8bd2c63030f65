package config

import (
	"errors"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/notation"
)

// mappingWithShapes is a mapping that also has the keys circles, polygons and geojson.
// Each of the three adds to the same list of shapes.
func (f folder) mappingWithShapes(to *[]geo.Shape, known keys, required ...string) reader {
	known["circles"] = appendShapes(to, notation.Circle)
	known["polygons"] = appendShapes(to, notation.Polygon)
	known["geojson"] = f.fileContent(func(data []byte) error {
		area, err := notation.GeoJSON(data)
		if err != nil {
			return err
		}
		*to = append(*to, area.Shapes...)
		return nil
	})
	return mapping(known, required...)
}

// appendShapes reads a list of shapes, and adds them to those that are there.
func appendShapes(to *[]geo.Shape, parse func(string) (geo.Shape, error)) reader {
	var shapes []geo.Shape
	read := list(&shapes, func(shape *geo.Shape) reader { return parsed(shape, parse) })
	return then(read, func() error {
		*to = append(*to, shapes...)
		return nil
	})
}

// coverage is where a cell can be received. Its position is nil if the file does not say.
type coverage struct {
	position *geo.Point
	radius   geo.Metres
}

// mappingWithCoverage is a mapping that also has the keys position and radius.
func mappingWithCoverage(to *coverage, known keys, required ...string) reader {
	known["position"] = pointer(&to.position, func(point *geo.Point) reader { return parsed(point, notation.Point) })
	known["radius"] = parsed(&to.radius, notation.Distance)
	return then(mapping(known, required...), func() error {
		hasPosition := to.position != nil
		hasRadius := to.radius != 0
		if hasPosition != hasRadius {
			return errors.New("give both position and radius, or neither")
		}
		return nil
	})
}

// circle returns nil for a cell without a position.
func (c *coverage) circle() *geo.Circle {
	if c.position == nil {
		return nil
	}
	return &geo.Circle{Centre: *c.position, Radius: c.radius}
}
