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

// setArea gives a warning the area of its <area> elements. If they have no usable one, it
// gets the area of the request, or else all cells if the options allow that.
func (p *capPlanner) setArea(w *Warning, elements []cap.Area) error {
	if err := checkElementSizes(elements); err != nil {
		return err
	}
	given, err := p.givenArea()
	if err != nil {
		return err
	}

	area, unusable := p.usableArea(elements)
	switch {
	case unusable == nil && given.IsEmpty():
		return p.network.setArea(w, area, &p.plan)
	case unusable == nil:
		return p.setOwnArea(w, area)
	case !given.IsEmpty():
		p.plan.notef("it goes to the given area: %v", unusable)
		p.plan.addNotes(given.notes)
		return p.network.setArea(w, given.Area, &p.plan)
	case p.options.Everywhere:
		p.plan.notef("it goes to all cells: %v", unusable)
		return nil
	}
	return fmt.Errorf("it has no usable area: %w; --everywhere sends it to all cells, "+
		"and --tai, --cell, --circle, --polygon or --geojson gives it an area", unusable)
}

// A notedArea is an area with the notes on how it was read.
type notedArea struct {
	Area
	notes []string
}

// givenArea returns the area of the request. It is read only once, as it may be a large GeoJSON file.
func (p *capPlanner) givenArea() (*notedArea, error) {
	if p.given != nil {
		return p.given, nil
	}
	area, notes, err := p.request.Read(p.network.PLMN)
	if err != nil {
		return nil, err
	}
	p.given = &notedArea{Area: area, notes: notes}
	return p.given, nil
}

// setOwnArea gives a warning the area of the document, although the request has one too.
// That holds even if no cell covers it: a warning for one place must not move to another.
func (p *capPlanner) setOwnArea(w *Warning, area Area) error {
	const notUsed = "the given area is not used for a text that has a usable one in the file"
	if err := p.network.setArea(w, area, &p.plan); err != nil {
		return fmt.Errorf("%w; %s", err, notUsed)
	}
	p.plan.notef("%s", notUsed)
	return nil
}

// checkElementSizes refuses too large an area before any of it is parsed. It takes each
// comma in a <polygon> for a vertex.
func checkElementSizes(elements []cap.Area) error {
	var shapes, vertices int
	for _, element := range elements {
		shapes += len(element.Polygons) + len(element.Circles)
		for _, polygon := range element.Polygons {
			vertices += strings.Count(string(polygon), ",")
		}
	}
	return checkShapeLimits(shapes, vertices)
}

// usableArea returns the elements as an area that has either shapes, or tracking areas
// and cells. With both, the shapes would be a geo-fence that hides the alert from the
// phones in those cells, so they are replaced by the cells that they touch.
func (p *capPlanner) usableArea(elements []cap.Area) (Area, error) {
	area, err := p.readElements(elements)
	if err != nil {
		return Area{}, err
	}
	if err := area.checkSize(); err != nil {
		return Area{}, err
	}
	if area.Shapes == nil || !area.hasTAIsOrCells() {
		return area, nil
	}

	const mixed = "it has both shapes and geocodes that stand for cells"
	if !p.network.hasCellPositions() {
		return Area{}, errors.New(mixed + ", and no cell has a position")
	}
	p.plan.notef("%s, so it goes to all their cells without a geo-fence", mixed)
	area.Cells = append(area.Cells, p.network.cellsTouching(area.Shapes)...)
	area.Shapes = nil
	return area, nil
}

// wholeOutline is what the German weather service calls the polygons of an alert's whole
// area. Its other <area> elements only name the places in those.
const wholeOutline = "polygonal event area"

// readElements joins the shapes of the elements, and the geocodes of those that have no
// shapes. What it has to leave out gets a note, or is the error if nothing else remains.
func (p *capPlanner) readElements(elements []cap.Area) (Area, error) {
	var area Area
	var leftOut omissions
	isOutlined := false
	reader := shapeReader{leftOut: &leftOut, counts: make(map[string]int)}
	for _, element := range elements {
		shapes, err := reader.shapesOf(element)
		if err != nil {
			return Area{}, err
		}
		if hasExcludedPolygon(element) {
			p.plan.notef("the holes of EXCLUDE_POLYGON are filled, as a warning area has none")
		}
		if shapes != nil {
			area.add(Area{Shapes: shapes})
			isOutlined = isOutlined || element.Description.Is(wholeOutline)
		} else {
			area.add(p.lookUpGeocodes(element, &leftOut))
		}
	}
	if isOutlined {
		leftOut.unknownGeocodes = nil
	}

	reasons := leftOut.reasons()
	switch {
	case area.IsEmpty() && reasons == nil:
		return Area{}, errors.New("there is no shape and no geocode")
	case area.IsEmpty():
		return Area{}, errors.New(strings.Join(reasons, ", and "))
	}
	for _, reason := range reasons {
		p.plan.notef("a part of the area is left out: %s", reason)
	}
	p.plan.addNotes(notation.BriefNotes(reader.notes))
	return area, nil
}

// omissions collects the parts of an area that cannot be used.
type omissions struct {
	emptyShape      error    // about a shape that encloses nothing
	unknownGeocodes []string // each as its name and its value
}

func (o *omissions) reasons() []string {
	var reasons []string
	if o.emptyShape != nil {
		reasons = append(reasons, o.emptyShape.Error())
	}
	if unknown := distinct(o.unknownGeocodes); unknown != nil {
		count := plural.Of(len(unknown), "geocode")
		reasons = append(reasons, fmt.Sprintf("cbc.geocodes lacks %s, such as %.80q", count, unknown[0]))
	}
	return reasons
}

// A shapeReader parses the shapes of <area> elements. Its notes name a shape by its number
// among those of its kind, which is the same in every language of the document.
type shapeReader struct {
	leftOut *omissions
	counts  map[string]int // of the shapes so far, by kind
	notes   []string
}

// shapesOf parses the polygons and circles of an element. It leaves out a shape that
// encloses nothing, such as the circle of radius 0 that marks an epicentre. Any other
// fault is an error, so that a part of an area never goes out as if it were the whole.
func (r *shapeReader) shapesOf(element cap.Area) ([]geo.Shape, error) {
	var shapes []geo.Shape
	for i, text := range slices.Concat(element.Polygons, element.Circles) {
		if text == "" {
			continue
		}
		kind := "polygon"
		parse := notation.Polygon
		if i >= len(element.Polygons) {
			kind = "circle"
			parse = parseCAPCircle
		}
		r.counts[kind]++
		label := fmt.Sprintf("%s %d", kind, r.counts[kind])

		shape, notes, err := parse(string(text))
		switch {
		case errors.Is(err, geo.ErrEmptyShape):
			r.leftOut.emptyShape = cmp.Or(r.leftOut.emptyShape, err)
		case err != nil:
			return nil, fmt.Errorf("in %.60q: %w (%s)", element.Description, err, label)
		default:
			shapes = append(shapes, shape)
			r.notes = append(r.notes, notation.Labelled(label, notes)...)
		}
	}
	return shapes, nil
}

// parseCAPCircle reads a <circle>, whose radius is in kilometres and has no unit (CAP 1.2 §3.2.4).
func parseCAPCircle(text string) (geo.Shape, []string, error) { return notation.Circle(text + "km") }

// hasExcludedPolygon reports whether an element has a hole, as the German weather service writes one.
func hasExcludedPolygon(element cap.Area) bool {
	return slices.ContainsFunc(element.Geocodes, func(code cap.Pair) bool { return code.Name.Is("EXCLUDE_POLYGON") })
}

// lookUpGeocodes returns the area that the configuration gives for an element's geocodes.
// An element may describe one place in several schemes, such as SAME and UGC. If all
// codes of one scheme are known, unknown codes of the others leave nothing out.
func (p *capPlanner) lookUpGeocodes(element cap.Area, leftOut *omissions) Area {
	var area Area
	var unknown []string
	knownSchemes := make(map[string]bool)
	incompleteSchemes := make(map[string]bool)
	for _, pair := range element.Geocodes {
		code := Geocode{Name: strings.ToUpper(string(pair.Name)), Value: string(pair.Value)}
		if known, ok := p.network.Geocodes[code]; ok {
			area.add(known)
			knownSchemes[code.Name] = true
		} else {
			unknown = append(unknown, code.Name+" "+code.Value)
			incompleteSchemes[code.Name] = true
		}
	}

	for scheme := range knownSchemes {
		if !incompleteSchemes[scheme] {
			return area
		}
	}
	leftOut.unknownGeocodes = append(leftOut.unknownGeocodes, unknown...)
	return area
}
