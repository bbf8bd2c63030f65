package rrc

import "fmt"

// A Channel is what a UE can tell about a transmission before decoding it: the
// RNTI and the DCI that schedule it.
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
