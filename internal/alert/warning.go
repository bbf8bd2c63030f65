package alert

import (
	"slices"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A Warning is one text in one area, under its own message identifier and serial number.
type Warning struct {
	cbs.Key
	Class    string `json:"class"`
	Text     string `json:"text,omitzero"`
	Language string `json:"language,omitzero"`

	// TAIs and Cells broadcast the warning. If both are nil, all cells do. Cells is empty if all have moved away.
	TAIs  []rrc.TAI `json:"trackingAreas,omitzero"`
	Cells []rrc.CGI `json:"cells,omitzero"`
	// Placement names the positions of the network's cells, if Cells follows from those.
	Placement string `json:"placement,omitzero"`
	// Moved is when cells have left its area. It is zero again once they have stopped broadcasting it.
	Moved time.Time `json:"moved,omitzero"`
	// Shapes is the geo-fence, after it has been fitted to the limits of its coding.
	Shapes []describe.Shape `json:"shapes,omitzero"`
	// Growth is by how much Shapes is larger than what was asked for: 0.02 for 2%.
	Growth float64 `json:"areaGrowth,omitzero"`
	// MaxWaitSeconds is the maximum wait time in Coordinates.
	MaxWaitSeconds rrc.Optional[int] `json:"maxWaitSeconds,omitzero"`
	// RecheckSeconds is the time between its geo-fencing triggers, or 0 for none.
	RecheckSeconds int `json:"recheckSeconds,omitzero"`

	PeriodSeconds int `json:"periodSeconds"`
	// Effective is when it goes on the air, or zero for at once.
	Effective time.Time `json:"effective,omitzero"`
	Expires   time.Time `json:"expires"`

	// Scheme and Contents are Text as it goes on the air, and Coordinates is Shapes.
	Scheme      cbs.CodingScheme `json:"dataCodingScheme"`
	Contents    rrc.Octets       `json:"contents,omitzero"`
	Coordinates rrc.Octets       `json:"coordinates,omitzero"`
}

// newWarning encodes a text as a warning for all cells. Only for ETWS may the text be
// empty, and the warning is then a primary notification alone.
func newWarning(id cbs.MessageIdentifier, text cbs.Text, period time.Duration, expires time.Time) (Warning, error) {
	// Composing turns u and a combining diaeresis into ü, which the GSM 7-bit alphabet has.
	text.Body = norm.NFC.String(text.Body)
	warning := Warning{
		Key:           cbs.Key{ID: id},
		Class:         id.Name(),
		Text:          text.Body,
		Language:      text.Language,
		PeriodSeconds: int(period.Seconds()),
		Expires:       expires,
	}
	if text.Body == "" && id.IsETWS() {
		return warning, nil
	}

	message, err := cbs.Encode(text)
	if err != nil {
		return Warning{}, err
	}
	warning.Scheme = message.Scheme
	warning.Contents = message.Contents
	return warning, nil
}

// IsEverywhere reports whether all cells broadcast the warning.
func (w *Warning) IsEverywhere() bool { return w.TAIs == nil && w.Cells == nil }

// FirstBroadcast returns when a warning that was received at that time goes on the air.
func (w *Warning) FirstBroadcast(received time.Time) time.Time {
	if w.Effective.IsZero() {
		return received
	}
	return w.Effective
}

// Period returns the time from one broadcast to the next.
func (w *Warning) Period() time.Duration {
	return time.Duration(w.PeriodSeconds) * time.Second
}

// Layout is how a text is divided into CBS pages, and into SIB7 or SIB8 segments in a
// cell whose SI messages have the largest size.
type Layout struct {
	Alphabet string `json:"alphabet,omitzero"`
	Pages    int    `json:"pages"`
	Segments int    `json:"segments"`
}

// Layout returns the layout of the warning's text, or zero if it has none.
func (w *Warning) Layout() Layout {
	if w.Contents == nil {
		return Layout{}
	}
	request := w.writeReplace(w.Expires)
	segments, _ := pws.Format{}.Segments(&request) // at the largest size, every text fits
	return Layout{
		Alphabet: w.Scheme.Alphabet().String(),
		Pages:    cbs.Message{Contents: w.Contents}.Pages(),
		Segments: len(segments),
	}
}

// MayShareCells reports whether some cell may broadcast both warnings. Which cells a
// tracking area has is not known here, so it is false only for two lists of cells, or
// two lists of tracking areas, with nothing in common.
func (w *Warning) MayShareCells(other *Warning) bool {
	switch {
	case w.hasOnlyCells() && other.hasOnlyCells():
		return overlap(w.Cells, other.Cells)
	case w.hasOnlyTAIs() && other.hasOnlyTAIs():
		return overlap(w.TAIs, other.TAIs)
	}
	return true
}

func (w *Warning) hasOnlyCells() bool { return w.Cells != nil && w.TAIs == nil }
func (w *Warning) hasOnlyTAIs() bool  { return w.TAIs != nil && w.Cells == nil }

// overlap reports whether two lists, each without duplicates, have an item in common.
func overlap[T comparable](a, b []T) bool {
	both := slices.Concat(a, b)
	return len(distinct(both)) < len(both)
}
