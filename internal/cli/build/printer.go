package build

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// A printer writes what a node does, as text or as JSON. It keeps its first error for finish.
type printer struct {
	out     io.Writer
	asJSON  bool
	profile rrc.Profile
	spacing rrc.SubcarrierSpacing

	seen    map[content]bool
	repeats int // transmissions left out of the text
	err     error
}

// content is what a transmission has in common with its repeats.
type content struct {
	cell    rrc.CellIdentity
	channel rrc.Channel
	payload string
}

// A record is one line of JSON. It has either a PDU or an event.
type record struct {
	Slot rrc.Slot `json:"slot"`
	SFN  int      `json:"sfn"`
	Cell string   `json:"cell,omitzero"`
	*describe.PDU
	*describe.Event
}

func newPrinter(out io.Writer, asJSON bool, profile rrc.Profile) *printer {
	return &printer{out: out, asJSON: asJSON, profile: profile, seen: make(map[content]bool)}
}

// answer prints an NGAP PDU that the node has sent.
func (p *printer) answer(encoded []byte) {
	pdu, err := describe.NGAPPDU(encoded)
	p.keepFirst(err)
	p.print(record{PDU: &pdu}, "NGAP", pdu.Summary)
}

func (p *printer) warningEvent(e pws.Event) {
	p.event(e.Slot, e.Cell, describe.EventOf(e), e.String())
}

func (p *printer) sessionEvent(e mbsarea.Event) {
	p.event(e.Slot, e.Cell, describe.SessionEventOf(e), e.String())
}

// event prints an event of a cell, or of the whole node if cgi is zero.
func (p *printer) event(slot rrc.Slot, cgi rrc.CGI, event *describe.Event, summary string) {
	if cgi == (rrc.CGI{}) {
		p.print(record{Slot: slot, Event: event}, "node", summary)
		return
	}
	cell := cgi.Cell.String()
	p.print(record{Slot: slot, Cell: cell, Event: event}, cell, summary)
}

func (p *printer) transmission(tx plugin.Transmission) {
	if !p.asJSON {
		key := content{cell: tx.Cell.Cell, channel: tx.Channel, payload: string(tx.Payload)}
		if p.seen[key] {
			p.repeats++
			return
		}
		p.seen[key] = true
	}

	pdu, err := describe.Air(tx.Channel, tx.Payload, p.profile)
	p.keepFirst(err)
	// An MCCH change notification is two bits of a DCI and not a PDU, so it is shown as an event.
	if tx.Channel == rrc.ChannelMCCHNotice {
		p.event(tx.Slot, tx.Cell, &describe.Event{Event: pdu.Kind, Reason: pdu.Summary}, pdu.Summary)
		return
	}
	cell := tx.Cell.Cell.String()
	p.print(record{Slot: tx.Slot, Cell: cell, PDU: &pdu}, cell, pdu.Summary)
}

// finish says how many repeats were left out, and returns the first error.
func (p *printer) finish() error {
	if p.repeats > 0 {
		p.printf("(%d repeats of these are not shown; --json and --pcap have them all)\n", p.repeats)
	}
	return p.err
}

// print writes the record as JSON, or else its time, source and summary, with a PDU's octets below.
func (p *printer) print(r record, source, summary string) {
	if p.asJSON {
		r.SFN, _ = p.spacing.SFN(r.Slot)
		err := json.NewEncoder(p.out).Encode(r)
		p.keepFirst(err)
		return
	}

	p.printf("%7.3f s  %-5s %s\n", p.spacing.Duration(r.Slot).Seconds(), source, summary)
	if r.PDU != nil {
		const summaryColumn = 17
		p.printf("%*s%x\n", summaryColumn, "", []byte(r.Hex))
	}
}

func (p *printer) printf(format string, args ...any) {
	_, err := fmt.Fprintf(p.out, format, args...)
	p.keepFirst(err)
}

func (p *printer) keepFirst(err error) {
	if p.err == nil {
		p.err = err
	}
}
