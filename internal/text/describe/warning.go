package describe

import (
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A Warning is what the octets of a warning mean.
type Warning struct {
	Class       string `json:"class"`
	WarningType string `json:"warningType,omitzero"`
	Text        string `json:"text,omitzero"`
	Language    string `json:"language,omitzero"`
	// Trigger is in place of Text for a geo-fencing trigger.
	Trigger *cbs.Trigger      `json:"trigger,omitzero"`
	Shapes  []Shape           `json:"shapes,omitzero"`
	MaxWait rrc.Optional[int] `json:"maxWaitSeconds,omitzero"`
	// Unreadable says why the text or the shapes are missing.
	Unreadable []string `json:"unreadable,omitzero"`

	id cbs.MessageIdentifier
}

// A Shape has one of its fields.
type Shape struct {
	Circle  *geo.Circle `json:"circle,omitzero"`
	Polygon geo.Polygon `json:"polygon,omitzero"`
}

// ShapeOf labels a shape with its kind.
func ShapeOf(shape geo.Shape) Shape {
	if circle, ok := shape.(geo.Circle); ok {
		return Shape{Circle: &circle}
	}
	polygon, _ := shape.(geo.Polygon)
	return Shape{Polygon: polygon}
}

func newWarning(key cbs.Key) *Warning { return &Warning{Class: key.ID.Name(), id: key.ID} }

func (w *Warning) withType(warningType cbs.WarningType) *Warning {
	w.WarningType = warningType.String()
	return w
}

func (w *Warning) withText(scheme cbs.CodingScheme, contents []byte) *Warning {
	if w.id == cbs.GeoFencingTrigger {
		trigger, err := cbs.DecodeTrigger(contents)
		w.Trigger = &trigger
		return w.note(err)
	}
	text, err := cbs.Decode(cbs.Message{Scheme: scheme, Contents: contents})
	w.Text, w.Language = text.Body, text.Language
	return w.note(err)
}

func (w *Warning) withArea(coordinates []byte) *Warning {
	area, err := geo.ParseWarningArea(coordinates)
	for _, shape := range area.Shapes {
		w.Shapes = append(w.Shapes, ShapeOf(shape))
	}
	w.MaxWait = rrc.Optional[int]{Value: int(area.MaxWait.Seconds()), Present: area.HasMaxWait}
	return w.note(err)
}

func (w *Warning) note(err error) *Warning {
	if err != nil {
		w.Unreadable = append(w.Unreadable, err.Error())
	}
	return w
}
