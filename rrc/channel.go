package rrc

import "fmt"

// A Channel is the kind of a transmission. A UE knows it before decoding, from the
// RNTI and the DCI that schedule the transmission.
type Channel uint8

const (
	// ChannelSIB1 carries a BCCH-DL-SCH message with SIB1.
	ChannelSIB1 Channel = iota + 1
	// ChannelSI carries a BCCH-DL-SCH message with SystemInformation.
	ChannelSI
	// ChannelShortMessage carries the one octet of a [ShortMessage].
	ChannelShortMessage
	// ChannelLTESIB1 is ChannelSIB1 in an LTE cell.
	ChannelLTESIB1
	// ChannelLTESI is ChannelSI in an LTE cell.
	ChannelLTESI
	// ChannelLTEPaging carries an LTE PCCH message.
	ChannelLTEPaging
	// ChannelMCCH carries an MCCH message.
	ChannelMCCH
	// ChannelMCCHNotice carries the one octet of an [MCCHNotice]. It is part of the
	// DCI that schedules the MCCH, so it comes just before that, in the same slot.
	ChannelMCCHNotice
)

func (c Channel) String() string {
	switch c {
	case ChannelSIB1:
		return "sib1"
	case ChannelSI:
		return "si"
	case ChannelShortMessage:
		return "short-message"
	case ChannelLTESIB1:
		return "lte-sib1"
	case ChannelLTESI:
		return "lte-si"
	case ChannelLTEPaging:
		return "lte-paging"
	case ChannelMCCH:
		return "mcch"
	case ChannelMCCHNotice:
		return "mcch-notice"
	}
	return fmt.Sprintf("channel %d", uint8(c))
}

// A ShortMessage is the field of a paging DCI that announces changes (§6.5).
type ShortMessage uint8

const (
	// SystemInfoModification announces a change from the next modification period.
	SystemInfoModification ShortMessage = 0x80
	// ETWSAndCMASIndication tells a UE to read SIB1 and the warnings at once.
	ETWSAndCMASIndication ShortMessage = 0x40
)

// An MCCHNotice is the MCCH change notification: two bits of a DCI (§5.9.1.3).
type MCCHNotice uint8

const (
	// SessionStart announces that a session has started.
	SessionStart MCCHNotice = 0b10
	// SessionChange announces any other change, a stop included.
	SessionChange MCCHNotice = 0b01
)
