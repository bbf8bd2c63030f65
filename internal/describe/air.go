// Package describe shows messages to people: in full for JSON, or in one line.
package describe

import (
	"fmt"
	"strings"

	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A PDU is a message with what it says. One of its last fields is set.
type PDU struct {
	Kind string     `json:"kind"`
	Hex  rrc.Octets `json:"hex"`
	// Summary is one line.
	Summary string `json:"summary"`

	SIB1 *rrc.SIB1 `json:"sib1,omitzero"`
	SIBs []SIB     `json:"sibs,omitzero"`
	*NGAP
}

// A SIB is its fields as they are on the air and, for a warning, what they mean.
type SIB struct {
	Type   rrc.SIBType `json:"type"`
	Fields rrc.SIB     `json:"fields"`
	*Warning
}

// Air describes a transmission.
func Air(channel rrc.Channel, payload []byte, profile rrc.Profile) (PDU, error) {
	pdu := PDU{Kind: channel.String(), Hex: payload}
	switch channel {
	case rrc.ChannelSIB1:
		sib1, err := rrc.ParseSIB1(payload)
		pdu.SIB1, pdu.Summary = &sib1, summarizeSIB1(&sib1)
		return pdu, err
	case rrc.ChannelSI:
		message, err := rrc.ParseSystemInformation(payload, profile)
		pdu.describeSIBs(message.SIBs)
		return pdu, err
	case rrc.ChannelShortMessage:
		pdu.Summary = summarizeShortMessage(rrc.ShortMessage(payload[0]))
	}
	return pdu, nil
}

func summarizeShortMessage(message rrc.ShortMessage) string {
	var flags []string
	if message&rrc.SystemInfoModification != 0 {
		flags = append(flags, "systemInfoModification")
	}
	if message&rrc.ETWSAndCMASIndication != 0 {
		flags = append(flags, "etwsAndCmasIndication")
	}
	return "Short Message: " + strings.Join(flags, ", ")
}

func summarizeSIB1(sib1 *rrc.SIB1) string {
	if sib1.Scheduling == nil {
		return "SIB1: no other system information"
	}
	var entries []string
	add := func(sib rrc.SIBTypeInfo) {
		entry := sib.Type.String()
		if sib.ValueTag.Present {
			entry += fmt.Sprintf(" (value tag %d)", sib.ValueTag.Value)
		}
		entries = append(entries, entry)
	}
	for _, message := range sib1.Scheduling.Messages {
		for _, sib := range message.SIBs {
			add(sib)
		}
	}
	if sib1.SchedulingV1700 != nil {
		for _, message := range sib1.SchedulingV1700.Messages {
			for _, sib := range message.SIBs {
				add(sib.SIBTypeInfo)
			}
		}
	}
	if validity := sib1.Scheduling.PWSValidityTime; validity != 0 {
		entries = append(entries, fmt.Sprintf("pwsValidityTime %d min", validity))
	}
	return "SIB1: " + strings.Join(entries, ", ")
}

func (p *PDU) describeSIBs(sibs []rrc.SIB) {
	var summaries []string
	for _, fields := range sibs {
		sib, summary := SIB{Type: fields.Type(), Fields: fields}, ""
		switch fields := fields.(type) {
		case *rrc.SIB6:
			key := keyOf(fields.MessageIdentifier, fields.SerialNumber)
			sib.Warning = newWarning(key).withType(cbs.WarningType(fields.WarningType)).withArea(fields.Coordinates)
			summary = fmt.Sprintf("%s, %s", key, sib.WarningType)
		case *rrc.SIB7:
			sib.Warning, summary = describeSegment(&fields.Segment)
		case *rrc.SIB8:
			sib.Warning, summary = describeSegment(&fields.Segment)
		case *rrc.EncodedSIB:
			summary = fmt.Sprintf("%d octets", len(fields.Bytes))
		}
		p.SIBs, summaries = append(p.SIBs, sib), append(summaries, fmt.Sprintf("%s: %s", sib.Type, summary))
	}
	p.Summary = strings.Join(summaries, "; ")
}

// describeSegment has a text and an area only for a warning of one segment.
func describeSegment(segment *rrc.Segment) (*Warning, string) {
	key := keyOf(segment.MessageIdentifier, segment.SerialNumber)
	warning := newWarning(key)
	if segment.Number == 0 && segment.Last {
		warning.withText(cbs.CodingScheme(segment.DataCodingScheme.Value), segment.Contents).withArea(segment.Coordinates)
	}
	summary := fmt.Sprintf("%s, segment %d", key, segment.Number)
	if segment.Last {
		summary += " (last)"
	}
	summary += fmt.Sprintf(", %d octets of text", len(segment.Contents))
	if segment.Coordinates != nil {
		summary += fmt.Sprintf(" and %d of coordinates", len(segment.Coordinates))
	}
	return warning, summary
}

func keyOf(id, serial uint16) cbs.Key {
	return cbs.Key{ID: cbs.MessageIdentifier(id), Serial: cbs.SerialNumber(serial)}
}
