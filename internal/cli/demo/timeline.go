package demo

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"time"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A timeline prints what is new, and captures everything.
type timeline struct {
	out     io.Writer
	capture *pcap.Writer
	start   time.Time
	air     *air.Air
	err     error

	siMessages int
	sib1       []byte
	printed    map[string]bool // under this heading
	standing   map[string]bool // under any heading
}

func newTimeline(out io.Writer, capture *pcap.Writer) *timeline {
	return &timeline{out: out, capture: capture, start: time.Now(), printed: make(map[string]bool), standing: make(map[string]bool)}
}

func (t *timeline) watch(a *air.Air) {
	t.air, a.OnAir, a.OnEvent = a, t.transmission, t.phoneEvent
}

func (t *timeline) elapsed() time.Duration {
	if t.air == nil {
		return 0
	}
	return t.air.Elapsed(t.air.Now)
}

func (t *timeline) heading(format string, args ...any) {
	clear(t.printed)
	_, err := fmt.Fprintf(t.out, "\n"+format+"\n", args...)
	t.err = cmp.Or(t.err, err)
}

func (t *timeline) line(who, format string, args ...any) {
	_, err := fmt.Fprintf(t.out, "%7.3f s  %-14s %s\n", t.elapsed().Seconds(), who, fmt.Sprintf(format, args...))
	t.err = cmp.Or(t.err, err)
}

func (t *timeline) ngap(encoded []byte, fromAMF bool) {
	t.capture.NGAP(t.start.Add(t.elapsed()), encoded)
	pdu, err := describe.NGAPPDU(encoded)
	t.err = cmp.Or(t.err, err)
	t.line(map[bool]string{true: "AMF -> gNB", false: "gNB -> AMF"}[fromAMF], "%s", pdu.Summary)
}

// nodeEvent leaves out what the NGAP answer says as well.
func (t *timeline) nodeEvent(event pws.Event) {
	if event.Kind == pws.Finished || event.Kind == pws.Refused {
		t.line("gNB", "%s", event)
	}
}

func (t *timeline) transmission(tx plugin.Transmission) {
	t.capture.Air(t.start.Add(t.elapsed()), tx)
	if tx.Channel == rrc.ChannelSI {
		t.siMessages++
	}
	key := tx.Channel.String() + string(tx.Payload)
	if tx.Channel == rrc.ChannelSIB1 || tx.Channel == rrc.ChannelMCCH || isOrdinarySI(tx) {
		if t.standing[key] && (tx.Channel != rrc.ChannelSIB1 || bytes.Equal(tx.Payload, t.sib1)) {
			return
		}
		if t.standing[key] = true; tx.Channel == rrc.ChannelSIB1 {
			t.sib1 = tx.Payload
		}
	} else if t.printed[key] {
		return
	}
	t.printed[key] = true
	pdu, err := describe.Air(tx.Channel, tx.Payload, rrc.Extended)
	t.err = cmp.Or(t.err, err)
	t.line("on the air", "%s", pdu.Summary)
}

func (t *timeline) phoneEvent(phone *air.Phone, event ue.Event) {
	if event.Kind != ue.Reading {
		t.line(phone.Name, "%s", event)
	}
}

func isOrdinarySI(tx plugin.Transmission) bool {
	message, err := rrc.ParseSystemInformation(tx.Payload, rrc.Extended)
	return tx.Channel == rrc.ChannelSI && err == nil && !message.SIBs[0].Type().IsWarning()
}
