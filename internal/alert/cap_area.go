package alert

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert/cap"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/internal/text/plural"
)

// capAreas turns the <area> elements of one alert into places.
type capAreas struct {
	*Network
	plan       *Plan
	everywhere bool
}

func (c capAreas) aim(w *Warning, elements []cap.Area) error {
	if err := checkElements(elements); err != nil {
		return err
	}
	area, err := c.read(elements)
	if err == nil {
		err = area.checkSize()
	}
	if err == nil && area.Shapes != nil && len(area.TAIs)+len(area.Cells) > 0 {
		area, err = c.unfenced(area)
	}
	if err == nil {
		return c.Network.aim(w, area, c.plan)
	}
	if !c.everywhere {
		return fmt.Errorf("it has no usable area: %w; --everywhere sends it to all cells", err)
	}
	c.plan.notef("it goes to all cells: %v", err)
	return nil
}

// checkElements refuses by the text alone, before any work is done on it.
func checkElements(elements []cap.Area) error {
	count, vertices := 0, 0
	for _, element := range elements {
		count += len(element.Polygons) + len(element.Circles)
		for _, polygon := range element.Polygons {
			vertices += strings.Count(string(polygon), ",")
		}
	}
	return checkSize(count, vertices)
}

// unfenced is for places that are partly shapes and partly cells. A fence would
// silence those cells.
func (c capAreas) unfenced(area Area) (Area, error) {
	cells, err := c.touched(area.Shapes)
	if cells == nil && err == nil {
		return area, errors.New("it has both shapes and geocodes that stand for cells, and no cell has a position")
	}
	c.plan.notef("it has both shapes and geocodes that stand for cells, so it goes to all their cells without a geo-fence")
	return Area{TAIs: area.TAIs, Cells: append(area.Cells, cells...)}, nil
}

// read takes an element's shapes, or if it has none, its geocodes.
func (c capAreas) read(elements []cap.Area) (area Area, _ error) {
	var empty error
	var unknown []string
	for _, element := range elements {
		own, dropped, err := shapesOf(element)
		if err != nil {
			return Area{}, err
		}
		if empty = cmp.Or(empty, dropped); slices.ContainsFunc(element.Geocodes, func(code cap.Pair) bool { return code.Name.Is("EXCLUDE_POLYGON") }) {
			c.plan.notef("the holes of EXCLUDE_POLYGON are filled, as a warning area has none")
		}
		if area.Shapes = append(area.Shapes, own...); own == nil {
			mapped, missing := c.lookUp(element)
			area.add(mapped)
			unknown = append(unknown, missing...)
		}
	}
	var reasons []string
	if empty != nil {
		reasons = append(reasons, empty.Error())
	}
	if unknown = distinct(unknown); unknown != nil {
		reasons = append(reasons, fmt.Sprintf("cbc.geocodes lacks %s, such as %.80q", plural.Of(len(unknown), "geocode"), unknown[0]))
	}
	if area.IsEmpty() {
		return area, errors.New(cmp.Or(strings.Join(reasons, ", and "), "there is no shape and no geocode"))
	}
	for _, reason := range reasons {
		c.plan.notef("a part of the area is left out: %s", reason)
	}
	return area, nil
}

// lookUp misses nothing of an element that one of its naming schemes covers in full.
func (c capAreas) lookUp(element cap.Area) (area Area, missing []string) {
	var mapped []string
	lacking := make(map[string][]string)
	for _, pair := range element.Geocodes {
		code := Geocode{strings.ToUpper(string(pair.Name)), string(pair.Value)}
		if known, ok := c.Geocodes[code]; ok {
			area.add(known)
			mapped = append(mapped, code.Name)
		} else {
			lacking[code.Name] = append(lacking[code.Name], code.Value)
			missing = append(missing, code.Name+" "+code.Value)
		}
	}
	if slices.ContainsFunc(mapped, func(name string) bool { return lacking[name] == nil }) {
		return area, nil
	}
	return area, missing
}

// shapesOf drops what encloses nothing, such as an epicentre, and says so in empty.
func shapesOf(element cap.Area) (list []geo.Shape, empty, _ error) {
	for i, text := range slices.Concat(element.Polygons, element.Circles) {
		if text == "" {
			continue
		}
		read := notation.Polygon
		if i >= len(element.Polygons) {
			read, text = notation.Circle, text+"km"
		}
		switch shape, err := read(string(text)); {
		case errors.Is(err, geo.ErrEmptyShape):
			empty = err
		case err != nil:
			return nil, nil, fmt.Errorf("in %.60q: %w", element.Description, err)
		default:
			list = append(list, shape)
		}
	}
	return list, empty, nil
}
