package check_test

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A handmade cell sends what a test tells it to, with no help from the sender. It has
// 15 kHz, and a SIB1 and a paging occasion every 160 slots, of which a cycle has 8.
// Its SI windows open 0, 20 and 40 slots after each SIB1, for SIB6, SIB7 and SIB8.
type handmade struct {
	sib1   rrc.SIB1
	others []plugin.Transmission
}

const (
	period = 160
	// onset is when warnings begin: well after the start of the capture.
	onset rrc.Slot = 20 * period
	// windows is how many a broadcast takes: more than a paging cycle has.
	windows = 12
	end     = onset + 5*windows*period
)

func newHandmade() *handmade {
	h := &handmade{sib1: rrc.SIB1{
		PLMN:         rrc.PLMN{MCC: "001", MNC: "01"},
		TAC:          rrc.Some[rrc.TAC](1),
		CellIdentity: 0x10,
		Scheduling:   &rrc.SISchedulingInfo{WindowLength: 20},
		ServingCell: &rrc.ServingCellConfig{
			SubcarrierSpacing: 15,
			BCCH:              rrc.BCCHConfig{ModificationPeriodCoeff: 2},
			PCCH:              rrc.PCCHConfig{DefaultPagingCycle: 128, FrameSpacing: 16, Ns: 1},
		},
	}}
	for _, sib := range rrc.WarningSIBs() {
		message := rrc.SchedulingInfo{Periodicity: 16, SIBs: []rrc.SIBTypeInfo{{Type: sib}}}
		h.sib1.Scheduling.Messages = append(h.sib1.Scheduling.Messages, message)
	}
	return h
}

func (h *handmade) sib8Entry() *rrc.SchedulingInfo { return &h.sib1.Scheduling.Messages[2] }

func (h *handmade) add(slot rrc.Slot, channel rrc.Channel, payload []byte) {
	h.others = append(h.others, plugin.Transmission{Cell: h.sib1.CGI(), Slot: slot, Channel: channel, Payload: payload})
}

// page indicates a warning at so many occasions in a row.
func (h *handmade) page(from rrc.Slot, occasions int) {
	for i := range rrc.Slot(occasions) {
		h.add(from+i*period, rrc.ChannelShortMessage, []byte{byte(rrc.ETWSAndCMASIndication)})
	}
}

// send has SI messages take turns from a slot on.
func (h *handmade) send(from rrc.Slot, messages ...[]byte) {
	for i := range windows {
		h.add(from+rrc.Slot(i)*period, rrc.ChannelSI, messages[i%len(messages)])
	}
}

// broadcast pages for a cycle, and sends segments in the windows of their SIB.
func (h *handmade) broadcast(from rrc.Slot, sib rrc.SIBType, segments ...rrc.Segment) {
	h.page(from, 8)
	h.send(from+20*rrc.Slot(sib-rrc.TypeSIB6), encode(sib, segments...)...)
}

func (h *handmade) air() air {
	sib1 := plugin.Transmission{Cell: h.sib1.CGI(), Channel: rrc.ChannelSIB1, Payload: must(h.sib1.Append(nil))}
	var sent []plugin.Transmission
	for ; sib1.Slot < end; sib1.Slot += period {
		sent = append(sent, sib1)
	}
	sent = append(sent, h.others...)
	slices.SortStableFunc(sent, func(a, b plugin.Transmission) int { return cmp.Compare(a.Slot, b.Slot) })
	return air{spacing: 15, sent: sent}
}

// frameOf returns the number of the frame that has the SI message of a slot.
func (a air) frameOf(slot rrc.Slot) int {
	return 1 + slices.IndexFunc(a.sent, func(tx plugin.Transmission) bool {
		return tx.Slot == slot && tx.Channel == rrc.ChannelSI
	})
}

func encode(sib rrc.SIBType, segments ...rrc.Segment) [][]byte {
	var messages [][]byte
	for _, segment := range segments {
		messages = append(messages, must(segment.AppendSI(nil, sib, rrc.Standard)))
	}
	return messages
}

// segmentsOf cuts a text into so many segments.
func segmentsOf(id cbs.MessageIdentifier, serial uint16, text string, count int) []rrc.Segment {
	message := must(cbs.Encode(cbs.Text{Body: text}))
	var segments []rrc.Segment
	for part := range slices.Chunk(message.Contents, (len(message.Contents)+count-1)/count) {
		segments = append(segments, rrc.Segment{
			MessageIdentifier: uint16(id),
			SerialNumber:      serial,
			Number:            len(segments),
			Contents:          part,
		})
	}
	segments[0].DataCodingScheme = rrc.Some(uint8(message.Scheme))
	segments[len(segments)-1].Last = true
	return segments
}

func alert(serial uint16, segments int) []rrc.Segment {
	return segmentsOf(cbs.National, serial, "Leave the coast now", segments)
}

func pages(count int) string { return strings.Repeat("a", 93*count) }

func primary(serial uint16) []byte {
	sib := rrc.SIB6{MessageIdentifier: uint16(cbs.Earthquake), SerialNumber: serial, WarningType: 0x0180}
	return must(sib.AppendSI(nil))
}
