// Package phone runs a UE on the radio link, and prints what it does.
package phone

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/ueransim"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A Receiver is one run.
type Receiver struct {
	Link   *ueransim.Receiver
	Config ue.Config
	// Track, if set, is travelled from the start at Speed a second.
	Track notation.Track
	Speed geo.Metres
	// Expect, if set, ends the run once an alert or a session has it in its text.
	Expect string
	JSON   bool
	Out    io.Writer
	Log    logrus.FieldLogger

	phone       *ue.UE
	start, next time.Time
}

// Run ends with the context. That is an error only if something is expected.
func (r *Receiver) Run(ctx context.Context) error {
	r.Config.Assume = new(ue.DefaultTiming())
	r.phone, r.start = ue.New(r.Config), time.Now()
	for slot := rrc.Slot(0); ; {
		var events []ue.Event
		switch heard, err := r.Link.Receive(ctx); {
		case ctx.Err() != nil:
			return r.verdict()
		case errors.Is(err, ueransim.ErrCellLost), errors.Is(err, ueransim.ErrStockCell):
			r.Log.Warn(err)
			r.phone.LeaveCoverage()
			events = r.phone.Advance(slot)
		case err != nil:
			return err
		default:
			slot, events = heard.Slot, r.hear(heard)
		}
		for _, event := range events {
			if err := r.print(event); err != nil || r.expects(event) {
				return err
			}
		}
	}
}

func (r *Receiver) hear(heard ueransim.Reception) (events []ue.Event) {
	if heard.Timing != nil {
		*r.Config.Assume = *heard.Timing
	}
	if heard.Entered {
		r.phone.EnterCell(heard.Slot)
	}
	if now := time.Now(); r.Track != nil && now.After(r.next) {
		r.next = now.Add(100 * time.Millisecond)
		events = r.phone.Move(heard.Slot, r.Track.At(r.Speed*geo.Metres(now.Sub(r.start).Seconds())))
	}
	return append(events, r.phone.Receive(heard.Slot, heard.Channel, heard.Payload)...)
}

func (r *Receiver) verdict() error {
	switch {
	case r.Expect == "":
		return nil
	case r.phone.Status() == ue.None:
		return fmt.Errorf("%q was not shown, and other alerts were", r.Expect)
	}
	return fmt.Errorf("%q was not shown: %s", r.Expect, r.phone.Status())
}

func (r *Receiver) expects(event ue.Event) bool {
	if r.Expect == "" || event.Kind != ue.Shown && event.Kind != ue.BearerEstablished {
		return false
	}
	if event.Kind == ue.Shown && !event.Alert.Primary {
		return strings.Contains(event.Alert.Text.Body, r.Expect)
	}
	return strings.Contains(event.String(), r.Expect)
}

func (r *Receiver) print(event ue.Event) error {
	if r.JSON {
		return json.NewEncoder(r.Out).Encode(describe.PhoneEventOf(time.Now(), event))
	}
	_, err := fmt.Fprintf(r.Out, "%s  %s\n", time.Now().Format("15:04:05.000"), event)
	return err
}
