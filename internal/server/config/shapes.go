package config

import (
	"errors"
	"fmt"

	"go.yaml.in/yaml/v3"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/notation"
)

// mappingWithShapes is a mapping that also has the keys circles, polygons and geojson.
// Each of the three adds to the same list of shapes.
func (f folder) mappingWithShapes(to *[]geo.Shape, known keys, required ...string) reader {
	known["circles"] = f.appendShapes(to, notation.Circle)
	known["polygons"] = f.appendShapes(to, notation.Polygon)
	known["geojson"] = f.appendGeoJSON(to)
	return mapping(known, required...)
}

// appendShapes reads a list of shapes, and adds them to those that are there.
func (f folder) appendShapes(to *[]geo.Shape, parse func(string) (geo.Shape, []string, error)) reader {
	var shapes []geo.Shape
	read := list(&shapes, func(shape *geo.Shape) reader {
		return func(node *yaml.Node) error {
			return parsed(shape, func(text string) (geo.Shape, error) {
				value, notes, err := parse(text)
				f.addNotes(node, notes)
				return value, err
			})(node)
		}
	})
	return then(read, func() error {
		*to = append(*to, shapes...)
		return nil
	})
}

// appendGeoJSON reads a path, and adds the shapes of that file to those that are there.
func (f folder) appendGeoJSON(to *[]geo.Shape) reader {
	return func(node *yaml.Node) error {
		return f.fileContent(func(data []byte) error {
			area, err := notation.GeoJSON(data)
			*to = append(*to, area.Shapes...)
			f.addNotes(node, area.Notes)
			return err
		})(node)
	}
}

func (f folder) addNotes(node *yaml.Node, notes []string) {
	*f.notes = append(*f.notes, notation.Labelled(fmt.Sprintf("line %d", node.Line), notes)...)
}

// coverage is where a cell can be received. Its position is nil if the file does not say.
type coverage struct {
	position *geo.Point
	radius   geo.Metres
}

// mappingWithCoverage is a mapping that also has the keys position and radius.
func mappingWithCoverage(to *coverage, known keys, required ...string) reader {
	known["position"] = pointer(&to.position, readPoint)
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

func readPoint(point *geo.Point) reader { return parsed(point, notation.Point) }

// circle returns nil for a cell without a position.
func (c *coverage) circle() *geo.Circle {
	if c.position == nil {
		return nil
	}
	return &geo.Circle{Centre: *c.position, Radius: c.radius}
}
