package phone

import (
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/internal/text/terminal"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// newsAfter is how long a reason has to stay away before it is printed again.
const newsAfter = 5 * time.Minute

// A printer writes what a phone does. JSON and verbose text have every event.
type printer struct {
	out       io.Writer
	screen    terminal.Screen
	asJSON    bool
	isVerbose bool

	lastGiven      map[reason]time.Time
	isAfterAnAlert bool
}

// A reason is a line that says why the phone shows nothing in a cell.
type reason struct {
	cell rrc.CGI
	line string
}

// A jsonEvent is a line of --json.
type jsonEvent struct {
	describe.PhoneEvent
	// Frame is the last frame of a capture that the phone had heard by then.
	Frame int `json:"frame,omitzero"`
}

func newPrinter(options Options) *printer {
	return &printer{
		out:       options.Out,
		screen:    terminal.ScreenOf(options.Out),
		asJSON:    options.JSON,
		isVerbose: options.Verbose,
		lastGiven: make(map[reason]time.Time),
	}
}

// print writes an event. The frame is 0 on the link.
func (p *printer) print(at time.Time, frame int, event ue.Event) error {
	if p.asJSON {
		line := jsonEvent{PhoneEvent: describe.PhoneEventOf(at, event), Frame: frame}
		return json.NewEncoder(terminal.Writer{To: p.out}).Encode(line)
	}
	if !p.isVerbose && !p.isNews(at, event) {
		return nil
	}
	_, err := io.WriteString(p.out, p.layOut(at, event))
	p.isAfterAnAlert = event.Kind == ue.Shown
	return err
}

// layOut gives an alert an empty line on each side, so that it stands out without colour too.
func (p *printer) layOut(at time.Time, event ue.Event) string {
	clock := at.Format("15:04:05.000")
	if event.Kind != ue.Shown {
		return terminal.Escape(fmt.Sprintf("%s  %s\n", clock, event))
	}
	alert := p.screen.Paint(terminal.Alert, fmt.Sprintf("%s  ALERT  %s", clock, event)) + "\n\n"
	if p.isAfterAnAlert {
		return alert
	}
	return "\n" + alert
}

// isNews is false for the steps on the way to an alert, and for a reason that only repeats.
func (p *printer) isNews(at time.Time, event ue.Event) bool {
	switch event.Kind {
	case ue.Paged, ue.Reading, ue.SIBAcquired, ue.SIBRequested:
		return false
	case ue.Silent, ue.Malformed:
		return p.noteReason(at, reason{cell: event.Cell, line: event.String()})
	default:
		return true
	}
}

// noteReason records that a reason has come up, and reports whether it is news.
func (p *printer) noteReason(at time.Time, r reason) bool {
	last, isKnown := p.lastGiven[r]
	if !isKnown && len(p.lastGiven) >= maxSaid {
		clear(p.lastGiven)
	}
	p.lastGiven[r] = at
	return !isKnown || at.Sub(last) > newsAfter
}
