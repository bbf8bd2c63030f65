// Package alert turns an alert, typed by a person or read from a CAP document, into
// the warnings that broadcast it. It keeps no state, and takes the time as an argument.
//
// [Network.Plan] makes a [Plan] of a [Request]. The plan has a [Warning] for each text,
// and each warning gives the NGAP PDUs that start and stop it.
package alert

import (
	"encoding/json"
	"fmt"
	"time"

	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/rrc"
)

// The defaults and limits of an alert's timing.
const (
	DefaultPeriod   = 10 * time.Second
	DefaultDuration = time.Hour
	MaxPeriod       = 131071 * time.Second // the range of NGAP's Repetition Period
	MaxDuration     = 30 * 24 * time.Hour
)

// A Request is an alert to send: a text with its places, or a CAP document.
type Request struct {
	Options
	Text     string `json:"text,omitzero"`
	Language string `json:"language,omitzero"`
	Places
	CAP []byte `json:"-"`
}

// Options is the settings that apply to a typed text and to a CAP document alike.
type Options struct {
	// Type names the class of the alert, and ID gives its message identifier instead.
	// A typed text needs one of them. For CAP, they override the document's class.
	Type string               `json:"type,omitzero"`
	ID   rrc.Optional[uint16] `json:"messageIdentifier,omitzero"`
	// Everywhere lets an alert without a usable area go to all cells.
	Everywhere bool `json:"everywhere,omitzero"`
	// Replace ends every other alert, or for a CAP Test or Exercise every other rehearsal.
	Replace bool `json:"replace,omitzero"`
	// PeriodSeconds is the time between broadcasts, or 0 for [DefaultPeriod].
	PeriodSeconds int `json:"periodSeconds,omitzero"`
	// DurationSeconds is how long the alert is live, or 0 for [DefaultDuration].
	// The <expires> of a CAP document overrides it.
	DurationSeconds int `json:"durationSeconds,omitzero"`
	// RecheckSeconds is the time between the geo-fencing triggers that have phones outside
	// the shapes check their position again, or 0 for none. It defaults to [Network.Recheck].
	RecheckSeconds rrc.Optional[int] `json:"recheckSeconds,omitzero"`
	// MaxWaitSeconds is how long a phone may look for its position. Without it, the phone decides.
	MaxWaitSeconds rrc.Optional[int] `json:"maxWaitSeconds,omitzero"`
}

func (o Options) checkTiming() error {
	if o.PeriodSeconds < 0 || o.PeriodSeconds > int(MaxPeriod.Seconds()) {
		return fmt.Errorf("the period must be from 1s to %v", MaxPeriod)
	}
	if o.DurationSeconds < 0 || o.DurationSeconds > int(MaxDuration.Seconds()) {
		return fmt.Errorf("the duration must be from 1s to %v", MaxDuration)
	}
	return o.checkFenceOptions()
}

func (o Options) period() time.Duration {
	if o.PeriodSeconds == 0 {
		return DefaultPeriod
	}
	return time.Duration(o.PeriodSeconds) * time.Second
}

func (o Options) duration() time.Duration {
	if o.DurationSeconds == 0 {
		return DefaultDuration
	}
	return time.Duration(o.DurationSeconds) * time.Second
}

// Places is an area in the notation of the command line. If it has shapes as well as
// tracking areas or cells, the latter broadcast the alert and the shapes are its geo-fence.
type Places struct {
	TAIs     []string        `json:"tais,omitzero"`
	Cells    []string        `json:"cells,omitzero"`
	Circles  []string        `json:"circles,omitzero"`
	Polygons []string        `json:"polygons,omitzero"`
	GeoJSON  json.RawMessage `json:"geojson,omitzero"`
}

// Read parses the places. Tracking areas and cells that are written without a PLMN are
// in home. holes is the number of holes in GeoJSON polygons, which the area has filled.
func (p Places) Read(home rrc.PLMN) (area Area, holes int, err error) {
	if area.TAIs, err = notation.All(p.TAIs, home, notation.TAI); err != nil {
		return Area{}, 0, err
	}
	if area.Cells, err = notation.All(p.Cells, home, notation.Cell); err != nil {
		return Area{}, 0, err
	}

	for i, text := range p.Circles {
		circle, err := notation.Circle(text)
		if err != nil {
			return Area{}, 0, fmt.Errorf("circle %d: %w", i+1, err)
		}
		area.Shapes = append(area.Shapes, circle)
	}
	for i, text := range p.Polygons {
		polygon, err := notation.Polygon(text)
		if err != nil {
			return Area{}, 0, fmt.Errorf("polygon %d: %w", i+1, err)
		}
		area.Shapes = append(area.Shapes, polygon)
	}

	if p.GeoJSON != nil {
		file, err := notation.GeoJSON(p.GeoJSON)
		if err != nil {
			return Area{}, 0, fmt.Errorf("GeoJSON: %w", err)
		}
		area.Shapes = append(area.Shapes, file.Shapes...)
		holes = file.Holes
	}
	return area, holes, area.checkSize()
}
