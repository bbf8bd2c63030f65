package phone

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A witness follows the expected alert through a capture, to say at the end why it was not shown.
type witness struct {
	options *Options
	phone   *ue.UE
	monitor *ue.Monitor

	// whole has the latest warnings of which the capture has every segment.
	whole []cbs.Key
	// expected is the first of them with the text, and frame is where it was first whole.
	expected *ue.Alert
	frame    int
	// sib1 is the one that it was sent under, and readBefore counts the SIB1s that the phone had read until that came.
	sib1       []byte
	readBefore int
	// refusal is the last that the phone has said of the expected alert or session.
	refusal rrc.Optional[ue.Event]
	// malformed is the first transmission that the phone could not decode.
	malformed error
}

func newWitness(options *Options, phone *ue.UE) witness {
	return witness{options: options, phone: phone, monitor: ue.NewMonitor(options.UE.Profile)}
}

// overhear looks for the expected alert in a record, whether or not the phone is awake for it.
func (w *witness) overhear(record pcap.Record) {
	if w.options.Expect == "" || w.expected != nil {
		return
	}
	if isSIB1(record) && !bytes.Equal(record.Payload, w.sib1) {
		w.sib1 = record.Payload
		w.readBefore = w.phone.Counters().SIB1s
	}
	for _, alert := range w.monitor.Receive(record.Channel, record.Payload) {
		if w.hasText(alert) {
			w.expected = alert
			w.frame = record.Frame
		}
		if !alert.Primary && !slices.Contains(w.whole, alert.Key) {
			w.whole = append(w.whole[max(0, len(w.whole)-ue.MaxRemembered):], alert.Key)
		}
	}
}

func (w *witness) hasText(alert *ue.Alert) bool {
	return w.options.isExpected(ue.Event{Kind: ue.Shown, Alert: alert})
}

// note takes something that the phone has done.
func (w *witness) note(event ue.Event) {
	ifReceived := ue.Event{Kind: ue.BearerEstablished, Session: event.Session}
	withoutSession := event.Kind == ue.NotReceiving && w.options.isExpected(ifReceived)
	withoutAlert := event.Kind == ue.Silent && event.Alert != nil && w.hasText(event.Alert)
	// That the repeats are dropped says less than why the alert was held back or dropped at first.
	isRepeat := event.Reason == ue.Duplicate || event.Reason == ue.AwaitingTrigger
	if (withoutSession || withoutAlert) && (!isRepeat || !w.refusal.Present) {
		w.refusal = rrc.Some(event)
	}
	if event.Kind == ue.Malformed && w.malformed == nil {
		w.malformed = event.Err
	}
}

// explain says why the phone has not shown the expected text.
func (w *witness) explain() string {
	_, camped := w.phone.Cell()
	switch {
	case w.refusal.Present && w.refusal.Value.Err != nil:
		return w.refusal.Value.Err.Error()
	case w.refusal.Present:
		return w.refusal.Value.Reason.String()
	case w.expected != nil:
		whole := fmt.Sprintf("the capture has all of %s by frame %d", w.expected.Key, w.frame)
		return w.whyUnheard() + ", although " + whole
	case !camped:
		return ue.NoCell.String() + w.causes()
	case len(w.options.UE.Services) > 0:
		return "no alert in the capture has that text, and no session that the phone found" + w.causes()
	}
	return "no alert in the capture has that text" + w.causes()
}

// whyUnheard says why the phone has not put together an alert that the capture has whole.
func (w *witness) whyUnheard() string {
	if w.phone.Counters().SIB1s == w.readBefore {
		return ue.NotPaged.String() // any other reason would be from an older SIB1
	}
	reason := w.phone.Why(w.expected.Key)
	// The first two are about another notification with the same key.
	if reason == ue.None || reason == ue.Duplicate || reason == ue.SegmentsMissing {
		return "not heard in full in the SI windows that the phone listened in"
	}
	return reason.String()
}

// causes lists what may have kept a text from being read.
func (w *witness) causes() string {
	var causes string
	wasWhole := func(key cbs.Key) bool { return slices.Contains(w.whole, key) }
	if neverWhole := slices.DeleteFunc(w.monitor.Incomplete(), wasWhole); len(neverWhole) > 0 {
		causes += fmt.Sprintf("; %s of %s", ue.SegmentsMissing, list(neverWhole))
	}
	if w.malformed != nil {
		causes += fmt.Sprintf("; the phone cannot decode %v", w.malformed)
	}
	return causes
}

func list[T fmt.Stringer](items []T) string {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = item.String()
	}
	return strings.Join(names, ", ")
}
