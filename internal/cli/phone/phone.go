// Package phone is the command "nrcast ue". It runs a UE on UERANSIM's simulated radio
// link in real time, or on a capture, and prints what the UE does.
package phone

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/ueransim"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// moveInterval is the least time between two updates of the position along a track.
const moveInterval = 100 * time.Millisecond

// Options says what the phone is, where it goes, and where its output goes.
type Options struct {
	UE ue.Config
	// Cell is the one to listen to. If it is absent, that is the first.
	Cell rrc.Optional[rrc.CellIdentity]
	// CellText is Cell as it was typed.
	CellText string
	// Track, if set, is the route that the phone travels from the start of the run.
	Track notation.Track
	// Speed is the distance that it travels in a second.
	Speed geo.Metres
	// Expect, if set, ends the run as soon as an alert or a received MBS session has it in its text.
	Expect string
	JSON   bool
	// Verbose adds each paging, each SIB that is read and each repeat of a reason to the text.
	Verbose bool
	Out     io.Writer
	Log     logrus.FieldLogger
}

type phone struct {
	Options
	ue      *ue.UE
	printer *printer

	slot         rrc.Slot // of the latest reception
	start        time.Time
	nextMove     time.Time
	hasFoundCell bool
}

// Run receives from the link until the context ends or the expected text appears. The
// end of the context is an error only if a text is expected.
func Run(ctx context.Context, link *ueransim.Receiver, options Options) error {
	options.UE.Assume = new(ue.DefaultTiming())
	p := &phone{Options: options, ue: ue.New(options.UE), printer: newPrinter(options), start: time.Now()}

	for {
		var events []ue.Event
		reception, err := link.Receive(ctx)
		switch {
		case ctx.Err() != nil:
			return p.finish()
		case errors.Is(err, ueransim.ErrCellLost), errors.Is(err, ueransim.ErrStockCell):
			p.Log.Warn(err)
			p.ue.LeaveCoverage()
			events = p.ue.Advance(p.slot)
		case err != nil:
			return err
		default:
			events = p.receive(reception)
		}

		for _, event := range events {
			if err := p.printer.print(time.Now(), 0, event); err != nil {
				return err
			}
			if p.isExpected(event) {
				return nil
			}
		}
	}
}

// receive passes one reception to the UE, and returns what the UE has done.
func (p *phone) receive(reception ueransim.Reception) []ue.Event {
	p.slot = reception.Slot
	received := reception.Deliver(p.ue, p.UE.Assume)
	moved := p.moveAlongTrack()
	_, isCamped := p.ue.Cell()
	p.hasFoundCell = p.hasFoundCell || isCamped
	return append(received, moved...)
}

// moveAlongTrack gives the UE its new position, if it has a track and an update is due.
func (p *phone) moveAlongTrack() []ue.Event {
	now := time.Now()
	if p.Track == nil || !now.After(p.nextMove) {
		return nil
	}
	p.nextMove = now.Add(moveInterval)
	travelled := p.Speed * geo.Metres(now.Sub(p.start).Seconds())
	return p.ue.Move(p.slot, p.Track.At(travelled))
}

// isExpected reports whether an event shows an alert, or starts a session, with the expected text.
func (o *Options) isExpected(event ue.Event) bool {
	switch {
	case o.Expect == "":
		return false
	case event.Kind == ue.Shown && !event.Alert.Primary:
		return strings.Contains(event.Alert.Text.Body, o.Expect)
	case event.Kind == ue.Shown, event.Kind == ue.BearerEstablished:
		// A primary notification and a session have no text, so the printed line stands in.
		return strings.Contains(event.String(), o.Expect)
	}
	return false
}

// finish says at the end of a run if the phone has never had a cell.
func (p *phone) finish() error {
	if p.hasFoundCell {
		return p.unmetExpectation()
	}

	advice := "check that a gNB runs, and that --gnb is its linkIp"
	if p.Cell.Present {
		advice += fmt.Sprintf(" and it has cell %s", p.Cell.Value)
	}
	if asHex, isInDoubt := notation.HexReading(p.CellText); isInDoubt {
		advice += fmt.Sprintf("; %s is read as decimal, and in hexadecimal is written %s", p.CellText, asHex)
	}
	if p.Expect != "" {
		return fmt.Errorf("%q was not shown: no cell was found; %s", p.Expect, advice)
	}
	p.Log.Warnf("no cell was found; %s", advice)
	return nil
}

// unmetExpectation says why the expected text has not appeared. It is nil if none is expected.
func (p *phone) unmetExpectation() error {
	switch {
	case p.Expect == "":
		return nil
	case p.ue.Status() == ue.None:
		return fmt.Errorf("%q was not shown, and other alerts were", p.Expect)
	}
	return fmt.Errorf("%q was not shown: %s", p.Expect, p.ue.Status())
}
