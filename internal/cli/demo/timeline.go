package demo

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/internal/text/terminal"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A timeline prints the story in one of two forms. The brief one has what the phones show. The
// verbose one has every message, except for transmissions that only repeat. It captures all
// of them, and keeps its first error for the end.
type timeline struct {
	out       io.Writer
	screen    terminal.Screen
	isVerbose bool
	capture   *pcap.Writer
	start     time.Time // slot 0 in the capture
	air       *air.Air  // nil until the lab has started
	err       error

	siMessages  int // sent so far
	latestSIB1  []byte
	seenInScene map[content]bool
	seenEver    map[content]bool
}

// content is what a transmission has in common with its repeats.
type content struct {
	channel rrc.Channel
	payload string
}

func newTimeline(out io.Writer, capture *pcap.Writer, isVerbose bool) *timeline {
	return &timeline{
		out:         out,
		screen:      terminal.ScreenOf(out),
		isVerbose:   isVerbose,
		capture:     capture,
		start:       time.Now(),
		seenInScene: make(map[content]bool),
		seenEver:    make(map[content]bool),
	}
}

// watch makes the timeline follow the transmissions and the phones of a simulation.
func (t *timeline) watch(simulation *air.Air) {
	t.air = simulation
	simulation.OnAir = t.transmission
	simulation.OnEvent = t.phoneEvent
}

// elapsed returns the simulated time.
func (t *timeline) elapsed() time.Duration {
	if t.air == nil {
		return 0
	}
	return t.air.Elapsed(t.air.Now)
}

// brief prints a line of the brief form.
func (t *timeline) brief(style terminal.Style, text string) {
	if !t.isVerbose {
		t.print(style, t.screen.Fit(text))
	}
}

// briefLine prints the time, who acts, and what happens, in the brief form.
func (t *timeline) briefLine(style terminal.Style, who, what string) {
	who = strings.TrimSuffix(who, " phone")
	t.brief(style, fmt.Sprintf("%4.1fs  %-7s %s", t.elapsed().Seconds(), who, what))
}

// heading starts a scene of the verbose form.
func (t *timeline) heading(format string, args ...any) {
	clear(t.seenInScene)
	if t.isVerbose {
		t.print(terminal.Heading, "\n"+fmt.Sprintf(format, args...))
	}
}

// line prints the time, who acts, and what happens, in the verbose form.
func (t *timeline) line(who, format string, args ...any) {
	if t.isVerbose {
		what := fmt.Sprintf(format, args...)
		t.print(terminal.Plain, fmt.Sprintf("%7.3f s  %-14s %s", t.elapsed().Seconds(), who, what))
	}
}

func (t *timeline) print(style terminal.Style, line string) {
	_, err := fmt.Fprintln(t.out, t.screen.Paint(style, line))
	t.keepFirst(err)
}

func (t *timeline) keepFirst(err error) {
	if t.err == nil {
		t.err = err
	}
}

func (t *timeline) ngap(encoded []byte, fromAMF bool) {
	t.capture.NGAP(t.start.Add(t.elapsed()), encoded)
	pdu, err := describe.NGAPPDU(encoded)
	t.keepFirst(err)

	direction := "gNB -> AMF"
	if fromAMF {
		direction = "AMF -> gNB"
	}
	t.line(direction, "%s", pdu.Summary)
}

// nodeEvent prints only the events that no NGAP answer shows.
func (t *timeline) nodeEvent(event pws.Event) {
	if event.Kind == pws.Finished || event.Kind == pws.Refused {
		t.line("gNB", "%s", event)
	}
}

func (t *timeline) phoneEvent(phone *air.Phone, event ue.Event) {
	if event.Kind != ue.Reading {
		t.line(phone.Name, "%s", event)
	}

	switch {
	case event.Kind == ue.Shown && event.Alert.Primary:
		t.briefLine(terminal.Alert, phone.Name, "ALERT "+event.Alert.WarningType.String())
	case event.Kind == ue.Shown:
		t.briefLine(terminal.Alert, phone.Name, "ALERT "+event.Alert.Text.Body)
	case event.Alert != nil, event.Kind == ue.BearerEstablished, event.Kind == ue.BearerReleased:
		t.briefLine(terminal.Plain, phone.Name, event.String())
	}
}

func (t *timeline) transmission(tx plugin.Transmission) {
	t.capture.Air(t.start.Add(t.elapsed()), tx)
	if tx.Channel == rrc.ChannelSI {
		t.siMessages++
	}
	if isNew := t.markSeen(tx); !isNew {
		return
	}

	pdu, err := describe.Air(tx.Channel, tx.Payload, rrc.Extended)
	t.keepFirst(err)
	t.line("on the air", "%s", pdu.Summary)
}

// markSeen records a transmission, and reports whether to print it. SIB1 is printed
// whenever it changes, the MCCH and SI without a warning once in the whole story, and
// everything else once in each scene.
func (t *timeline) markSeen(tx plugin.Transmission) bool {
	if tx.Channel == rrc.ChannelSIB1 {
		changed := !bytes.Equal(tx.Payload, t.latestSIB1)
		t.latestSIB1 = tx.Payload
		return changed
	}

	seen := t.seenInScene
	if tx.Channel == rrc.ChannelMCCH || isSIWithoutWarning(tx) {
		seen = t.seenEver
	}
	key := content{channel: tx.Channel, payload: string(tx.Payload)}
	isNew := !seen[key]
	seen[key] = true
	return isNew
}

func isSIWithoutWarning(tx plugin.Transmission) bool {
	if tx.Channel != rrc.ChannelSI {
		return false
	}
	message, err := rrc.ParseSystemInformation(tx.Payload, rrc.Extended)
	return err == nil && !message.SIBs[0].Type().IsWarning()
}
