package describe

import (
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A Warning is a warning decoded for people: its class, its text and its shapes.
type Warning struct {
	Class       string `json:"class"`
	WarningType string `json:"warningType,omitzero"`
	Text        string `json:"text,omitzero"`
	Language    string `json:"language,omitzero"`
	// Trigger is set instead of Text if the warning is a geo-fencing trigger.
	Trigger *cbs.Trigger      `json:"trigger,omitzero"`
	Shapes  []Shape           `json:"shapes,omitzero"`
	MaxWait rrc.Optional[int] `json:"maxWaitSeconds,omitzero"`
	// Unreadable says why the text or the shapes are missing.
	Unreadable []string `json:"unreadable,omitzero"`

	id cbs.MessageIdentifier
}

// A Shape is a circle or a polygon, in a form whose JSON says which.
type Shape struct {
	Circle  *geo.Circle `json:"circle,omitzero"`
	Polygon geo.Polygon `json:"polygon,omitzero"`
}

// ShapeOf puts a shape into the field for its kind.
func ShapeOf(shape geo.Shape) Shape {
	if circle, ok := shape.(geo.Circle); ok {
		return Shape{Circle: &circle}
	}
	polygon, _ := shape.(geo.Polygon)
	return Shape{Polygon: polygon}
}

// WarningOf describes a warning by its text and its coordinates, either of which may be nil.
func WarningOf(key cbs.Key, text *cbs.Message, coordinates []byte) *Warning {
	warning := newWarning(key)
	if text != nil {
		warning.setText(text.Scheme, text.Contents)
	}
	warning.setArea(coordinates)
	return warning
}

func newWarning(key cbs.Key) *Warning {
	return &Warning{Class: key.ID.Name(), id: key.ID}
}

func (w *Warning) setType(warningType cbs.WarningType) {
	w.WarningType = warningType.String()
}

// setText decodes the Warning Message Contents.
func (w *Warning) setText(scheme cbs.CodingScheme, contents []byte) {
	if w.id == cbs.GeoFencingTrigger {
		trigger, err := cbs.DecodeTrigger(contents)
		w.noteUnreadable(err)
		w.Trigger = &trigger
		return
	}

	text, err := cbs.Decode(cbs.Message{Scheme: scheme, Contents: contents})
	w.noteUnreadable(err)
	w.Text = text.Body
	w.Language = text.Language
}

// setArea decodes the Warning Area Coordinates, which may be absent.
func (w *Warning) setArea(coordinates []byte) {
	area, err := geo.ParseWarningArea(coordinates)
	w.noteUnreadable(err)
	for _, shape := range area.Shapes {
		w.Shapes = append(w.Shapes, ShapeOf(shape))
	}
	w.MaxWait = rrc.Optional[int]{Value: int(area.MaxWait.Seconds()), Present: area.HasMaxWait}
}

// noteUnreadable records a decoding error, if there is one. The rest of the warning is still shown.
func (w *Warning) noteUnreadable(err error) {
	if err != nil {
		w.Unreadable = append(w.Unreadable, err.Error())
	}
}
