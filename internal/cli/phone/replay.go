package phone

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/plural"
	"github.com/nrcast/nrcast/internal/text/textfile"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// errExpected ends a replay early, and is no failure.
var errExpected = errors.New("the expected text has appeared")

// A replay is a phone that listens to a capture.
type replay struct {
	Options
	phone       *ue.Replay
	printer     *printer
	cells       cellChoice
	assumptions assumptions
	witness     witness
	repeats     repeatFilter

	start       time.Time   // of the first broadcast
	latest      pcap.Record // that the phone has been offered
	nextMove    time.Time
	showsPaging bool
}

// Replay has a phone listen to a capture as fast as that can be read, until it ends, the
// context ends or the expected text appears. It is an error if the capture has no cell to listen to.
func Replay(ctx context.Context, capture io.Reader, options Options) error {
	listener := ue.NewReplay(options.UE)
	r := &replay{
		Options:     options,
		phone:       listener,
		printer:     newPrinter(options),
		cells:       cellChoice{wanted: options.Cell, wantedText: options.CellText, log: options.Log},
		assumptions: assumptions{log: options.Log},
		witness:     newWitness(&options, listener.UE()),
	}
	stream, stop := textfile.Interruptible(ctx, capture)
	defer stop()

	err := r.listen(stream)
	switch {
	case errors.Is(err, errExpected):
		return nil
	case err != nil && ctx.Err() == nil:
		return err
	case r.Expect == "":
		return nil
	}
	return fmt.Errorf("%q was not shown: %s", r.Expect, r.witness.explain())
}

// listen gives the phone all of a capture.
func (r *replay) listen(capture io.Reader) error {
	reader, err := pcap.NewReader(capture)
	if err != nil {
		return err
	}
	err = r.receiveAll(reader)
	for _, unread := range reader.Unread() {
		r.Log.Warnf("skipped %s that may hold a warning: %s", plural.Of(unread.Frames, "frame"), unread.Why)
	}
	if errors.Is(err, pcap.ErrCutShort) {
		r.Log.Warn(err)
	} else if !errors.Is(err, io.EOF) {
		return err
	}

	if err := reader.CheckBroadcast(); err != nil {
		return err
	}
	if err := r.cells.checkFound(); err != nil {
		return err
	}

	afterEnd := r.phone.Finish()
	if len(afterEnd) > 0 {
		r.Log.Info("the capture ends while the phone waits for a position or SIB1; assuming that nothing changes")
	}
	return r.report(afterEnd)
}

// receiveAll returns the error that ends the records.
func (r *replay) receiveAll(reader *pcap.Reader) error {
	for {
		record, err := reader.Next()
		if err != nil {
			return err
		}
		record.Payload = bytes.Clone(record.Payload) // the phone may keep it
		for _, heard := range r.cells.admit(record) {
			if err := r.receive(heard); err != nil {
				return err
			}
		}
	}
}

func (r *replay) receive(record pcap.Record) error {
	if r.latest.Frame == 0 {
		r.start = record.Time
	}
	if err := r.report(r.moveAlongTrack(record.Time)); err != nil {
		return err
	}

	r.latest = record
	r.witness.overhear(record)
	events := r.phone.Receive(r.recorded(record))
	r.assumptions.announce(r.phone.Assumed())
	return r.report(events)
}

// recorded says what a record's format leaves out.
func (r *replay) recorded(record pcap.Record) ue.Recorded {
	isPaging := record.Channel == rrc.ChannelShortMessage || record.Channel == rrc.ChannelLTEPaging
	r.showsPaging = r.showsPaging || isPaging

	shows := record.Format.Shows()
	recorded := ue.Recorded{Channel: record.Channel, Payload: record.Payload, Gaps: ue.Gaps{
		Paging:      shows.PhoneLog || (!shows.Paging && !r.showsPaging),
		SIB1Repeats: !shows.EverySIB1,
		SIB1Changes: !shows.EverySIB1,
		SIB2:        !shows.EverySIB1,
	}}
	switch {
	case record.Slot.Present:
		recorded.Slot = record.Slot.Value
	case record.Subframe.Present:
		recorded.Gaps.Slots = true
		recorded.At = time.Duration(record.Subframe.Value) * time.Millisecond
	default:
		recorded.Gaps.SFN = true
		recorded.At = record.Time.Sub(r.start)
	}
	return recorded
}

// moveAlongTrack gives the phone its position at a time of the capture, if it has a track and an update is due.
func (r *replay) moveAlongTrack(now time.Time) []ue.Event {
	if r.Track == nil || now.Before(r.nextMove) {
		return nil
	}
	r.nextMove = now.Add(moveInterval)
	travelled := r.Speed * geo.Metres(now.Sub(r.start).Seconds())
	return r.phone.Move(r.Track.At(travelled))
}

// report prints events, and returns errExpected after the one that is expected.
func (r *replay) report(events []ue.Event) error {
	for _, event := range events {
		r.witness.note(event)
		at := r.latest.Time.Add(r.phone.Offset(event)).Local()
		if r.phone.Assumed().Paging && r.repeats.isRepeat(at, event) {
			continue
		}
		if err := r.printer.print(at, r.latest.Frame, event); err != nil {
			return err
		}
		if r.isExpected(event) {
			return errExpected
		}
	}
	return nil
}
