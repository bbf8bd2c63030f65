// Package build gives NGAP PDUs to a node with no network, and shows what follows.
package build

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// A Build is one run.
type Build struct {
	Config  plugin.Config
	Out     io.Writer
	JSON    bool
	Capture *pcap.Writer
	Log     logrus.FieldLogger

	node    *plugin.Node
	start   time.Time
	printed map[string]bool
	repeats int
	err     error
}

// A line of JSON stands for a PDU or for an event.
type line struct {
	Slot rrc.Slot `json:"slot"`
	SFN  int      `json:"sfn"`
	Cell string   `json:"cell,omitzero"`
	*describe.PDU
	*describe.Event
}

// Run gives the node all PDUs in slot 0, and goes on until everything has been
// broadcast in full once.
func (b *Build) Run(pdus [][]byte) (err error) {
	b.start, b.printed = time.Now(), make(map[string]bool)
	b.Config.OnEvent = func(e pws.Event) { b.event(e.Slot, e.Cell, describe.EventOf(e), e.String()) }
	b.Config.OnSession = func(e mbsarea.Event) { b.event(e.Slot, e.Cell, describe.SessionEventOf(e), e.String()) }
	if b.node, err = plugin.New(b.Config); err != nil {
		return err
	}
	for _, advice := range b.node.Advice() {
		b.Log.Warn(advice)
	}

	handler := free5gc.NewHandler(b.node)
	for i, pdu := range pdus {
		log := b.Log.WithField("pdu", i+1)
		handler.OnError = func(err error) { log.Warn(err) }
		b.Capture.NGAP(b.start, pdu)
		if reply := handler.Answer(0, pdu); reply != nil {
			b.answer(reply)
		} else {
			log.Warn("this is not a request to a node, and has no answer")
		}
	}
	for b.err == nil && !b.node.Delivered() {
		for tx := range b.node.Transmissions(b.node.Next()) {
			b.transmission(tx)
		}
	}
	if b.repeats > 0 {
		b.printf("(%d repeats of these are not shown; --json and --pcap have them all)\n", b.repeats)
	}
	return b.err
}

func (b *Build) answer(reply []byte) {
	b.Capture.NGAP(b.start, reply)
	pdu, err := describe.NGAPPDU(reply)
	b.err = cmp.Or(b.err, err)
	b.print(line{PDU: &pdu}, "NGAP", pdu.Summary)
}

func (b *Build) event(slot rrc.Slot, cell rrc.CGI, event *describe.Event, summary string) {
	l := line{Slot: slot, Event: event}
	if cell != (rrc.CGI{}) {
		l.Cell = cell.Cell.String()
	}
	b.print(l, cmp.Or(l.Cell, "node"), summary)
}

func (b *Build) transmission(tx plugin.Transmission) {
	b.Capture.Air(b.start.Add(b.node.SubcarrierSpacing().Duration(tx.Slot)), tx)
	cell := tx.Cell.Cell.String()
	if key := cell + tx.Channel.String() + string(tx.Payload); b.printed[key] {
		b.repeats++
		return
	} else if !b.JSON {
		b.printed[key] = true
	}
	pdu, err := describe.Air(tx.Channel, tx.Payload, b.Config.Profile)
	b.err = cmp.Or(b.err, err)
	if tx.Channel == rrc.ChannelMCCHNotice { // two bits of a DCI, and no PDU
		b.event(tx.Slot, tx.Cell, &describe.Event{Event: pdu.Kind, Reason: pdu.Summary}, pdu.Summary)
		return
	}
	b.print(line{Slot: tx.Slot, Cell: cell, PDU: &pdu}, cell, pdu.Summary)
}

func (b *Build) print(l line, source, summary string) {
	scs := b.node.SubcarrierSpacing()
	if l.SFN, _ = scs.SFN(l.Slot); b.JSON {
		b.err = cmp.Or(b.err, json.NewEncoder(b.Out).Encode(l))
		return
	}
	b.printf("%7.3f s  %-5s %s\n", scs.Duration(l.Slot).Seconds(), source, summary)
	if l.PDU != nil {
		b.printf("%17s%x\n", "", []byte(l.Hex))
	}
}

func (b *Build) printf(format string, args ...any) {
	_, err := fmt.Fprintf(b.Out, format, args...)
	b.err = cmp.Or(b.err, err)
}
