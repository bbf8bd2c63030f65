// Package describe shows messages to people: in full for JSON, or in one line.
package describe

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// A PDU is a message with what it says. One of its last fields is set.
type PDU struct {
	Kind string     `json:"kind"`
	Hex  rrc.Octets `json:"hex"`
	// Summary is one line.
	Summary string `json:"summary"`

	SIB1    *rrc.SIB1                      `json:"sib1,omitzero"`
	LTESIB1 *lte.SIB1                      `json:"lteSib1,omitzero"`
	SIBs    []SIB                          `json:"sibs,omitzero"`
	MCCH    *rrc.MBSBroadcastConfiguration `json:"mcch,omitzero"`
	*NGAP
}

// A SIB is its fields as they are on the air and, for a warning or an area, what they mean.
type SIB struct {
	Type   rrc.SIBType `json:"type"`
	Fields typed       `json:"fields"`
	Areas  []Area      `json:"areas,omitzero"`
	*Warning
}

// typed is a SIB of either radio.
type typed interface{ Type() rrc.SIBType }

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
		err = cmp.Or(err, describeSIBs(&pdu, message.SIBs, profile))
		return pdu, err
	case rrc.ChannelShortMessage:
		pdu.Summary = summarizeShortMessage(rrc.ShortMessage(payload[0]))
	case rrc.ChannelMCCH:
		message, err := rrc.ParseMCCH(payload, profile)
		pdu.MCCH, pdu.Summary = &message, summarizeMCCH(&message)
		return pdu, err
	case rrc.ChannelMCCHNotice:
		pdu.Summary = summarizeMCCHNotice(rrc.MCCHNotice(payload[0]))
	case rrc.ChannelLTESIB1:
		sib1, err := lte.ParseSIB1(payload)
		pdu.LTESIB1, pdu.Summary = &sib1, "SIB1: SIB2"
		for _, message := range sib1.Messages {
			for _, sib := range message.SIBs {
				pdu.Summary += ", " + sib.String()
			}
		}
		return pdu, err
	case rrc.ChannelLTESI:
		message, err := lte.ParseSystemInformation(payload, profile)
		err = cmp.Or(err, describeSIBs(&pdu, message.SIBs, profile))
		return pdu, err
	case rrc.ChannelLTEPaging:
		paging, err := lte.ParsePaging(payload)
		pdu.Summary = "Paging: " + namesOf(flag{paging.SystemInfoModification, "systemInfoModification"}, flag{paging.ETWS, "etws-Indication"}, flag{paging.CMAS, "cmas-Indication"})
		return pdu, err
	}
	return pdu, nil
}

type flag struct {
	set  bool
	name string
}

func namesOf(flags ...flag) string {
	var names []string
	for _, f := range flags {
		if f.set {
			names = append(names, f.name)
		}
	}
	return strings.Join(names, ", ")
}

func summarizeShortMessage(message rrc.ShortMessage) string {
	return "Short Message: " + namesOf(
		flag{message&rrc.SystemInfoModification != 0, "systemInfoModification"},
		flag{message&rrc.ETWSAndCMASIndication != 0, "etwsAndCmasIndication"},
	)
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

func describeSIBs[S typed](pdu *PDU, sibs []S, profile rrc.Profile) (err error) {
	var summaries []string
	for _, fields := range sibs {
		sib, summary := describeSIB(fields)
		if encoded, ok := sib.Fields.(*rrc.EncodedSIB); ok {
			if sib, summary, err = describeEncodedSIB(encoded, profile); err != nil {
				return err
			}
		}
		pdu.SIBs, summaries = append(pdu.SIBs, sib), append(summaries, fmt.Sprintf("%s: %s", sib.Type, summary))
	}
	pdu.Summary = strings.Join(summaries, "; ")
	return nil
}

func describeSIB(fields typed) (sib SIB, summary string) {
	sib = SIB{Type: fields.Type(), Fields: fields}
	switch f := fields.(type) {
	case *rrc.SIB6:
		sib.Warning, summary = describePrimary(keyOf(f.MessageIdentifier, f.SerialNumber), f.WarningType, f.Coordinates)
	case *lte.SIB10:
		sib.Warning, summary = describePrimary(keyOf(f.MessageIdentifier, f.SerialNumber), f.WarningType, nil)
	case *rrc.SIB7:
		sib.Warning, summary = describeSegment(&f.Segment)
	case *rrc.SIB8:
		sib.Warning, summary = describeSegment(&f.Segment)
	case *lte.SIB11:
		sib.Warning, summary = describeSegment(&f.Segment)
	case *lte.SIB12:
		sib.Warning, summary = describeSegment(&f.Segment)
	case *lte.SIB2:
		summary = fmt.Sprintf("paging cycle of %d frames", f.DefaultPagingCycle)
	}
	return sib, summary
}

func describePrimary(key cbs.Key, warningType uint16, coordinates []byte) (*Warning, string) {
	warning := newWarning(key).withType(cbs.WarningType(warningType)).withArea(coordinates)
	return warning, fmt.Sprintf("%s, %s", key, warning.WarningType)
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
