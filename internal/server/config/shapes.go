package config

import (
	"errors"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/notation"
)

// withShapes adds the keys that give shapes.
func (f folder) withShapes(to *[]geo.Shape, k keys) keys {
	for key, parse := range map[string]func(string) (geo.Shape, error){"circles": notation.Circle, "polygons": notation.Polygon} {
		var read []geo.Shape
		k[key] = then(list(&read, func(shape *geo.Shape) reader { return parsed(shape, parse) }), func() error {
			*to = append(*to, read...)
			return nil
		})
	}
	k["geojson"] = f.content(func(data []byte) error {
		area, err := notation.GeoJSON(data)
		*to = append(*to, area.Shapes...)
		return err
	})
	return k
}

// coverage is where a cell can be heard.
type coverage struct {
	position *geo.Point
	radius   geo.Metres
}

func (c *coverage) readBeside(k keys, required ...string) reader {
	k["position"] = section(&c.position, func(p *geo.Point) reader { return parsed(p, notation.Point) })
	k["radius"] = parsed(&c.radius, notation.Distance)
	return then(k.read(required...), func() error {
		if (c.position == nil) != (c.radius == 0) {
			return errors.New("give both position and radius, or neither")
		}
		return nil
	})
}

func (c *coverage) circle() *geo.Circle {
	if c.position == nil {
		return nil
	}
	return &geo.Circle{Centre: *c.position, Radius: c.radius}
}
