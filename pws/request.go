// Package pws keeps the public warnings of a node's cells by the rules of
// TS 38.413 §8.9, and turns each into the SI messages that carry it.
//
// It decides what is to be on the air. When each message goes out is up to
// package sibbuilder.
package pws

import (
	"errors"
	"fmt"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// The reasons that an [Event] can give.
var (
	ErrNoCell       = errors.New("the warning area has no cell of this node")
	ErrNoContents   = errors.New("a text needs both contents and a data coding scheme")
	ErrNeverDue     = errors.New("the period and count ask for no broadcast")
	ErrTooLarge     = errors.New("too large for the cell's SI messages")
	ErrTooManyOnAir = errors.New("too many concurrent warnings")
	ErrAreaLeftOut  = errors.New("it goes out without its coordinates")
	ErrCellFailed   = errors.New("the cell has failed")
)

// WriteReplace is a Write-Replace Warning Request (§9.2.8.1).
type WriteReplace struct {
	cbs.Key
	Area Area
	// RepetitionPeriod and Broadcasts apply to the text. With a period,
	// Concurrent and zero Broadcasts, it is sent until it is stopped.
	RepetitionPeriod time.Duration
	Broadcasts       int
	// WarningType, when present, is an ETWS primary notification.
	WarningType  rrc.Optional[cbs.WarningType]
	CodingScheme rrc.Optional[cbs.CodingScheme]
	// Contents and Coordinates are broadcast as they are.
	Contents    []byte
	Coordinates []byte
	// SecurityInformation has 50 octets or none. Only the draft SIB10 sends it.
	SecurityInformation []byte
	// Concurrent adds the warning to those in its cells. Without it, the
	// warning replaces them all.
	Concurrent bool
}

// SetText fills in the contents and their coding scheme.
func (r *WriteReplace) SetText(text cbs.Text) error {
	message, err := cbs.Encode(text)
	if err == nil {
		r.CodingScheme, r.Contents = rrc.Some(message.Scheme), message.Contents
	}
	return err
}

// maxETWSPoints is how many points are sure to fit SIB6, which has no segments,
// in an SI message of the full size.
const maxETWSPoints = 55

// SetShapes fills in the coordinates, so that only phones inside the shapes show
// the warning. It does not touch Area, which picks the cells that broadcast it.
//
// Shapes with more points than the coding allows are simplified, which only ever
// enlarges them, and the growth says by how much. [geo.ParseWarningArea] reads
// the result back. An ETWS warning gets fewer points, so that they fit SIB6: set
// ID and WarningType first. On an error the request is unchanged.
func (r *WriteReplace) SetShapes(shapes ...geo.Shape) (geo.Growth, error) {
	points := geo.MaxWarningPoints
	if r.isETWS() {
		points = maxETWSPoints
	}
	fitted, growth, err := geo.FitWarningArea(shapes, points)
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

// textSIB picks the SIB for the text, on which NGAP is silent.
func (r *WriteReplace) textSIB() rrc.SIBType {
	if r.isETWS() {
		return rrc.TypeSIB7
	}
	return rrc.TypeSIB8
}

// checkText says why the request asks for no text on the air (§8.9.1.2, §8.9.1.4).
func (r *WriteReplace) checkText() error {
	switch {
	case len(r.Contents) == 0 || !r.CodingScheme.Present:
		return ErrNoContents
	case r.RepetitionPeriod <= 0 && r.Broadcasts != 1, r.Broadcasts < 0:
		return fmt.Errorf("%w: %d broadcasts with a period of %v", ErrNeverDue, r.Broadcasts, r.RepetitionPeriod)
	case r.Broadcasts == 0 && !r.Concurrent:
		return fmt.Errorf("%w: a count of 0 needs the concurrent indicator", ErrNeverDue)
	}
	return nil
}

// Cancel is a PWS Cancel Request (§9.2.8.3).
type Cancel struct {
	cbs.Key
	Area Area
	// All stops every warning in the area, whatever its key.
	All bool
}
