package describe

import (
	"fmt"
	"strings"

	"github.com/nrcast/nrcast/internal/timetable"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// Air describes what a cell has sent on a channel. Kind and Hex are set even after an error.
func Air(channel rrc.Channel, payload []byte, profile rrc.Profile) (PDU, error) {
	pdu := PDU{Kind: channel.String(), Hex: payload}
	err := pdu.decode(channel, profile)
	return pdu, err
}

// decode fills in the summary and the decoded message from p.Hex.
func (p *PDU) decode(channel rrc.Channel, profile rrc.Profile) error {
	switch channel {
	case rrc.ChannelSIB1:
		sib1, err := rrc.ParseSIB1(p.Hex)
		p.SIB1 = &sib1
		p.Summary = summarizeSIB1(&sib1) + summarizeSIB1NTN(&sib1)
		return err
	case rrc.ChannelSI:
		message, err := rrc.ParseSystemInformation(p.Hex, profile)
		if err != nil {
			return err
		}
		return addSIBs(p, message.SIBs, profile)
	case rrc.ChannelShortMessage:
		p.Summary = summarizeShortMessage(rrc.ShortMessage(p.Hex[0]))
	case rrc.ChannelMCCH:
		message, err := rrc.ParseMCCH(p.Hex, profile)
		p.MCCH = &message
		p.Summary = summarizeMCCH(&message)
		return err
	case rrc.ChannelMCCHNotice:
		p.Summary = summarizeMCCHNotification(rrc.MCCHNotice(p.Hex[0]))
	case rrc.ChannelLTESIB1:
		sib1, err := lte.ParseSIB1(p.Hex)
		p.LTESIB1 = &sib1
		p.Summary = summarizeTimetable(timetable.OfLTE(&sib1))
		return err
	case rrc.ChannelLTESI:
		message, err := lte.ParseSystemInformation(p.Hex, profile)
		if err != nil {
			return err
		}
		return addSIBs(p, message.SIBs, profile)
	case rrc.ChannelLTEPaging:
		paging, err := lte.ParsePaging(p.Hex)
		p.Summary = summarizeLTEPaging(paging)
		return err
	}
	return nil
}

// summarizeSIB1 lists the SIBs that SIB1 schedules, with their value tags.
func summarizeSIB1(sib1 *rrc.SIB1) string {
	summary := summarizeTimetable(timetable.OfNR(sib1))
	if sib1.Scheduling != nil && sib1.Scheduling.PWSValidityTime != 0 {
		summary += fmt.Sprintf(", pwsValidityTime %d min", sib1.Scheduling.PWSValidityTime)
	}
	return summary
}

func summarizeTimetable(messages timetable.Timetable) string {
	var entries []string
	for _, message := range messages {
		for _, sib := range message.SIBs {
			entries = append(entries, summarizeSIBTypeInfo(sib))
		}
	}
	if len(entries) == 0 {
		return "SIB1: no other system information"
	}
	return "SIB1: " + strings.Join(entries, ", ")
}

func summarizeSIBTypeInfo(sib rrc.SIBTypeInfo) string {
	if !sib.ValueTag.Present {
		return sib.Type.String()
	}
	return fmt.Sprintf("%s (value tag %d)", sib.Type, sib.ValueTag.Value)
}

func summarizeShortMessage(message rrc.ShortMessage) string {
	return "Short Message: " + namesOfSet(
		flag{name: "systemInfoModification", set: message&rrc.SystemInfoModification != 0},
		flag{name: "etwsAndCmasIndication", set: message&rrc.ETWSAndCMASIndication != 0},
	)
}

func summarizeLTEPaging(paging lte.Paging) string {
	return "Paging: " + namesOfSet(
		flag{name: "systemInfoModification", set: paging.SystemInfoModification},
		flag{name: "etws-Indication", set: paging.ETWS},
		flag{name: "cmas-Indication", set: paging.CMAS},
	)
}

// A flag is one bit of a paging message or a notification.
type flag struct {
	name string
	set  bool
}

// namesOfSet lists the flags that are set.
func namesOfSet(flags ...flag) string {
	var names []string
	for _, f := range flags {
		if f.set {
			names = append(names, f.name)
		}
	}
	return strings.Join(names, ", ")
}
