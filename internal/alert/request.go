// Package alert turns an alert, as a person or a CAP document has it, into the
// warnings that carry it. It has no state, and its clock is an argument.
package alert

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/internal/text/plural"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// The defaults and limits of an alert's timing.
const (
	DefaultPeriod   = 10 * time.Second
	DefaultDuration = time.Hour
	MaxPeriod       = 131071 * time.Second
	MaxDuration     = 30 * 24 * time.Hour
)

// Options is what applies to an alert of either source.
type Options struct {
	// Type or ID gives the class. Only CAP can do without both.
	Type string               `json:"type,omitzero"`
	ID   rrc.Optional[uint16] `json:"messageIdentifier,omitzero"`
	// Everywhere lets an alert without a usable area go to all cells.
	Everywhere bool `json:"everywhere,omitzero"`
	// Replace ends every other alert.
	Replace       bool `json:"replace,omitzero"`
	PeriodSeconds int  `json:"periodSeconds,omitzero"`
	// DurationSeconds gives way to the expiry that CAP names.
	DurationSeconds int `json:"durationSeconds,omitzero"`
}

// Places is areas in the notation of the command line. With shapes as well as
// tracking areas or cells, those broadcast the alert and the shapes fence it.
type Places struct {
	TAIs     []string        `json:"tais,omitzero"`
	Cells    []string        `json:"cells,omitzero"`
	Circles  []string        `json:"circles,omitzero"`
	Polygons []string        `json:"polygons,omitzero"`
	GeoJSON  json.RawMessage `json:"geojson,omitzero"`
}

// A Request is an alert to send: a text with its places, or a CAP document.
type Request struct {
	Options
	Text     string `json:"text,omitzero"`
	Language string `json:"language,omitzero"`
	Places
	CAP []byte `json:"-"`
}

// A Plan is what a request comes to.
type Plan struct {
	// Name and Sent are those of a CAP document, and References its references.
	Name       string   `json:"capName,omitzero"`
	Sent       string   `json:"capSent,omitzero"`
	References []string `json:"capReferences,omitzero"`
	// Rehearsal marks a CAP test or exercise, which can end only another such.
	Rehearsal bool `json:"rehearsal,omitzero"`

	Warnings []Warning `json:"warnings"`
	Replace  bool      `json:"replace,omitzero"`
	// Notes says what was enlarged, left out or decided on the sender's behalf.
	Notes []string `json:"notes,omitzero"`
}

// A Withheld is a plan that only ends the alerts which it refers to: a Cancel, or
// an Update that is not itself for broadcast. If it ends none, it is a refusal.
type Withheld struct { //nolint:errname // it is a plan as much as an error
	Plan
	Reason error
}

func (w *Withheld) Error() string { return w.Reason.Error() }
func (w *Withheld) Unwrap() error { return w.Reason }

func (p *Plan) notef(format string, args ...any) {
	note := fmt.Sprintf(format, args...)
	if !slices.Contains(p.Notes, note) {
		p.Notes = append(p.Notes, note)
	}
}

// Plan leaves the serial numbers to the caller.
func (n *Network) Plan(request Request, now time.Time) (Plan, error) {
	switch {
	case request.PeriodSeconds < 0 || request.PeriodSeconds > int(MaxPeriod.Seconds()):
		return Plan{}, fmt.Errorf("the period must be from 1s to %v", MaxPeriod)
	case request.DurationSeconds < 0 || request.DurationSeconds > int(MaxDuration.Seconds()):
		return Plan{}, fmt.Errorf("the duration must be from 1s to %v", MaxDuration)
	case request.CAP != nil:
		return n.planCAP(request, now)
	}
	id, chosen, err := request.identifier()
	if err != nil {
		return Plan{}, err
	} else if !chosen {
		return Plan{}, fmt.Errorf("give the alert a type or an identifier; the types are %s", strings.Join(TypeNames(), ", "))
	}
	plan := Plan{Replace: request.Replace}
	warning, err := newWarning(id, cbs.Text{Body: strings.TrimSpace(request.Text), Language: request.Language}, request.Options, now.Add(request.duration()))
	if err != nil {
		return Plan{}, err
	}
	area, holes, err := request.Read(n.PLMN)
	if holes > 0 {
		plan.notef("%s filled, as a warning area has none", plural.Of(holes, "hole"))
	}
	switch {
	case err != nil:
		return Plan{}, err
	case area.IsEmpty() && !request.Everywhere:
		return Plan{}, errors.New("the alert has no area; give it one, or send it to all cells with --everywhere")
	}
	err = n.aim(&warning, area, &plan)
	plan.Warnings = []Warning{warning}
	return plan, err
}

func (o Options) duration() time.Duration {
	return cmp.Or(time.Duration(o.DurationSeconds)*time.Second, DefaultDuration)
}

// Read returns the places, and how many holes of GeoJSON polygons it has filled.
func (p Places) Read(home rrc.PLMN) (area Area, holes int, err error) {
	if area.TAIs, err = notation.All(p.TAIs, home, notation.TAI); err != nil {
		return area, 0, err
	}
	if area.Cells, err = notation.All(p.Cells, home, notation.Cell); err != nil {
		return area, 0, err
	}
	for i, text := range slices.Concat(p.Circles, p.Polygons) {
		read, name := notation.Circle, fmt.Sprint("circle ", i+1)
		if i >= len(p.Circles) {
			read, name = notation.Polygon, fmt.Sprint("polygon ", i+1-len(p.Circles))
		}
		shape, err := read(text)
		if err != nil {
			return area, 0, fmt.Errorf("%s: %w", name, err)
		}
		area.Shapes = append(area.Shapes, shape)
	}
	if p.GeoJSON != nil {
		file, err := notation.GeoJSON(p.GeoJSON)
		if err != nil {
			return area, 0, fmt.Errorf("GeoJSON: %w", err)
		}
		area.Shapes, holes = append(area.Shapes, file.Shapes...), file.Holes
	}
	return area, holes, area.checkSize()
}
