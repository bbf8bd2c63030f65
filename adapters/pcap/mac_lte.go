package pcap

import (
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

var (
	macLTE = description{
		name: "MAC-LTE",
		advice: "srsENB records system information only if it is built with WRITE_SIB_PCAP. " +
			"Or record at srsUE, with --pcap.enable=mac",
		newDecoder: func(known *cells) decoder { return (&macLTEDecoder{cells: known, format: MACLTE}).decode },
	}
	phoneMACLTE = description{
		name:   "MAC-LTE, taken for a phone's log",
		shows:  Shows{PhoneLog: true},
		advice: "srsUE reads system information as it enters a cell, so keep its capture from the start",
	}
)

var lteDialect = macDialect{
	signature:       "mac-lte",
	framedDissector: "mac-lte-framed",
	udpDissector:    "mac_lte_udp",
	linkType:        147,
	readField:       readLTEField,
}

var failedCRC = traffic{name: "broadcasts that failed their CRC", whyUnread: "the transport block failed its CRC"}

// readLTEField knows the fields that can come with a broadcast.
func readLTEField(pdu *macPDU, tag byte, field []byte) (octets int, ok bool) {
	const (
		tagPredefinedData = 5
		tagRetransmission = 6
		tagCRCStatus      = 7
		tagCarrier        = 10
		tagPHY            = 11 // has a length of its own
		tagCEMode         = 14
		tagNBMode         = 15
		tagUplinkBlocks   = 16

		crcSuccess = 1
	)
	if len(field) == 0 {
		return 0, false
	}
	switch tag {
	case tagCRCStatus:
		pdu.failedCRC = field[0] != crcSuccess
	case tagCarrier:
		pdu.carrier = field[0]
	case tagNBMode:
		pdu.isNBIoT = field[0] != 0
	case tagPHY:
		return 1 + int(field[0]), int(field[0]) < len(field)
	case tagPredefinedData, tagRetransmission, tagCEMode, tagUplinkBlocks:
	default:
		return 0, false
	}
	return 1, true
}

type macLTEDecoder struct {
	cells *cells
	// format becomes PhoneMACLTE with the first MIB. The context does not say who has
	// recorded it, but srsUE starts with a MIB, and srsENB records none.
	format Format
	clock  sfnClock
	pdu    macPDU
}

func (d *macLTEDecoder) decode(in *envelope, record *Record) traffic {
	pdu := &d.pdu
	if !lteDialect.parse(in, pdu) {
		return traffic{}
	}
	kind := pdu.traffic()
	if kind == mib {
		d.format = PhoneMACLTE
	}
	record.Format = d.format

	switch {
	case kind == systemInformation && pdu.isNBIoT:
		return otherLTESystemInformation
	case kind == systemInformation && pdu.failedCRC:
		return failedCRC
	case kind == systemInformation:
		record.setBCCH(rrc.EUTRA, pdu.payload)
	case kind == paging && len(pdu.payload) > 0 && !pdu.isNBIoT && !pdu.failedCRC:
		// srsENB records a PDCCH order as an empty paging.
		record.set(rrc.ChannelLTEPaging, pdu.payload)
	default:
		return kind
	}

	record.Cell = d.cells.cellOn(carrier{rat: rrc.EUTRA, number: uint32(pdu.carrier)}, record)
	if d.format == MACLTE { // a phone's SFN jumps from cell to cell
		d.clock.setTime(record, pdu, lte.SubcarrierSpacing)
	}
	return kind
}
