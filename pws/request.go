package pws

import (
	"fmt"
	"slices"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// WriteReplace is a Write-Replace Warning Request (TS 38.413 §9.2.8.1).
//
// Area, RepetitionPeriod, Broadcasts and Concurrent say where and when to
// broadcast. Only [Cells] reads them; a [Format] encodes a request without them.
type WriteReplace struct {
	cbs.Key
	// Area picks the cells that broadcast the warning. Nil is all of them.
	Area Area
	// RepetitionPeriod and Broadcasts apply to the text. With a period,
	// Concurrent and zero Broadcasts, it is sent until it is stopped.
	RepetitionPeriod time.Duration
	Broadcasts       int
	// WarningType, when present, is an ETWS primary notification.
	WarningType  rrc.Optional[cbs.WarningType]
	CodingScheme rrc.Optional[cbs.CodingScheme]
	// Contents and Coordinates are broadcast as they are. [WriteReplace.SetText]
	// and [WriteReplace.SetShapes] fill them in.
	Contents    []byte
	Coordinates []byte
	// SecurityInformation has 50 octets or none. Only the draft SIB10 sends it.
	SecurityInformation []byte
	// Concurrent adds the warning to those in its cells. Without it, the
	// warning replaces them all.
	Concurrent bool
}

// SetText fills in the contents and their coding scheme. On an error the request
// is unchanged.
func (r *WriteReplace) SetText(text cbs.Text) error {
	message, err := cbs.Encode(text)
	if err != nil {
		return err
	}
	r.CodingScheme = rrc.Some(message.Scheme)
	r.Contents = message.Contents
	return nil
}

// maxETWSPoints is how many points are sure to fit SIB6, which has no segments,
// in an SI message of the full size.
const maxETWSPoints = 55

// SetShapes fills in the coordinates, so that only phones inside the shapes show
// the warning. It does not touch Area, which picks the cells that broadcast it.
//
// The shapes are fitted to the coding and to every kind of phone, as
// [geo.CoverWarningArea] explains. That only ever enlarges them, and
// the growth says by how much. [geo.ParseWarningArea] reads
// the result back. An ETWS warning gets fewer points, so that they fit SIB6: set
// ID and WarningType first. On an error the request is unchanged.
func (r *WriteReplace) SetShapes(shapes ...geo.Shape) (geo.Growth, error) {
	if i := slices.Index(shapes, nil); i >= 0 {
		return geo.Growth{}, fmt.Errorf("%w: shape %d is nil", geo.ErrShape, i+1)
	}
	points := geo.MaxWarningPoints
	if r.isETWS() {
		points = maxETWSPoints
	}
	fitted, growth, err := geo.CoverWarningArea(shapes, points)
	if err != nil {
		return geo.Growth{}, err
	}
	coordinates, _, err := fitted.Encode() // a fitted area grows no further
	if err != nil {
		return geo.Growth{}, err
	}
	r.Coordinates = coordinates
	return growth, nil
}

func (r *WriteReplace) isETWS() bool { return r.WarningType.Present || r.ID.IsETWS() }

// needsText is false only for an ETWS primary notification that comes alone. Any
// other request has a text, or is at fault for lacking one.
func (r *WriteReplace) needsText() bool {
	return !r.WarningType.Present || r.CodingScheme.Present || len(r.Contents) > 0
}

// textSIB picks the SIB for the text. NGAP does not say which it is.
func (r *WriteReplace) textSIB() rrc.SIBType {
	if r.isETWS() {
		return rrc.TypeSIB7
	}
	return rrc.TypeSIB8
}

// checkText returns an error unless the request has a whole text.
func (r *WriteReplace) checkText() error {
	if len(r.Contents) == 0 || !r.CodingScheme.Present {
		return ErrNoContents
	}
	return nil
}

// checkRepetition returns an error if the period and count ask for no broadcast
// of the text (TS 38.413 §8.9.1.2, §8.9.1.4).
func (r *WriteReplace) checkRepetition() error {
	lacksPeriod := r.RepetitionPeriod <= 0 && r.Broadcasts != 1
	if lacksPeriod || r.Broadcasts < 0 {
		return fmt.Errorf("%w: %d broadcasts with a period of %v", ErrNeverDue, r.Broadcasts, r.RepetitionPeriod)
	}
	if r.Broadcasts == 0 && !r.Concurrent {
		return fmt.Errorf("%w: a count of 0 needs the concurrent indicator", ErrNeverDue)
	}
	return nil
}

// Cancel is a PWS Cancel Request (TS 38.413 §9.2.8.3).
type Cancel struct {
	cbs.Key
	Area Area
	// All stops every warning in the area, whatever its key.
	All bool
}
