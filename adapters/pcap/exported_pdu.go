package pcap

import (
	"bytes"
	"encoding/binary"

	"github.com/nrcast/nrcast/rrc"
)

var (
	native      = description{name: "nrcast", shows: Shows{Cells: true, EverySIB1: true, Paging: true}}
	exportedRRC = description{
		name:       "exported RRC PDUs",
		newDecoder: func(known *cells) decoder { return exportedDecoder{known}.decode },
	}
)

// The tags that precede an exported PDU, and tell Wireshark how to show it.
const (
	tagEnd                = 0
	tagDissector          = 12
	tagHeuristicDissector = 13
	tagProtocolColumn     = 33
	// tagOrigin is our own, far above those that Wireshark has assigned. Wireshark
	// lists it as unknown, without a warning.
	tagOrigin = 0x4e52

	tagHeaderOctets = 4
)

// Wireshark's names for its dissectors.
const (
	dissectorBCCH    = "nr-rrc.bcch.dl.sch"
	dissectorMCCH    = "nr-rrc.mcch"
	dissectorLTEBCCH = "lte-rrc.bcch.dl.sch"
	dissectorLTEPCCH = "lte-rrc.pcch"
	dissectorData    = "data"
	dissectorUDP     = "udp"
	// The LTE dissectors have a second name each.
	dissectorLTEBCCHAlias = "lte_rrc.bcch_dl_sch"
	dissectorLTEPCCHAlias = "lte_rrc.pcch"
)

// What the protocol column says of the transmissions that have no dissector.
const (
	columnShortMessage = "Short Message"
	columnMCCHNotice   = "MCCH change notice"
)

// The value of tagOrigin has the MCC and the MNC as text of three octets each, the RAT in
// two octets, and the cell identity and the slot in eight each. These are the offsets.
const (
	originMNC    = 3
	originRAT    = 6
	originCell   = 8
	originSlot   = 16
	originOctets = 24
)

// dissector returns the tag that names a packet's dissector.
func dissector(name string) []byte { return appendTag(nil, tagDissector, name) }

// appendTag appends a tag, a length, and the value padded to a multiple of four octets.
func appendTag(tags []byte, tag uint16, value string) []byte {
	paddedLength := (len(value) + 3) / 4 * 4
	padding := make([]byte, paddedLength-len(value))

	tags = binary.BigEndian.AppendUint16(tags, tag)
	tags = binary.BigEndian.AppendUint16(tags, uint16(paddedLength))
	tags = append(tags, value...)
	return append(tags, padding...)
}

// appendOrigin appends the tag that says which cell sent a transmission, and in which slot.
func appendOrigin(tags []byte, cell rrc.CGI, slot rrc.Slot) []byte {
	var value [originOctets]byte
	copy(value[:originMNC], cell.PLMN.MCC)
	copy(value[originMNC:originRAT], cell.PLMN.MNC)
	binary.BigEndian.PutUint16(value[originRAT:], uint16(cell.RAT))
	binary.BigEndian.PutUint64(value[originCell:], uint64(cell.Cell))
	binary.BigEndian.PutUint64(value[originSlot:], uint64(slot))
	return appendTag(tags, tagOrigin, string(value[:]))
}

// parseOrigin reads the value of tagOrigin. It reports false for one that no cell can have sent.
func parseOrigin(value []byte) (_ rrc.CGI, _ rrc.Slot, ok bool) {
	if len(value) < originOctets {
		return rrc.CGI{}, 0, false
	}
	rat := binary.BigEndian.Uint16(value[originRAT:])
	cell := rrc.CGI{
		RAT:  rrc.RAT(rat),
		PLMN: rrc.PLMN{MCC: string(value[:originMNC]), MNC: string(unpadded(value[originMNC:originRAT]))},
		Cell: rrc.CellIdentity(binary.BigEndian.Uint64(value[originCell:])),
	}
	slot := rrc.Slot(binary.BigEndian.Uint64(value[originSlot:]))
	return cell, slot, rat <= uint16(rrc.EUTRA) && slot >= 0 && cell.PLMN.Validate() == nil
}

// An exportedPDU is a packet of link type 252, split into the values of its tags and the PDU.
type exportedPDU struct {
	dissector, column, origin []byte
	pdu                       []byte
}

// parseExportedPDU returns the zero value if the tags do not end within the packet.
func parseExportedPDU(packet []byte) exportedPDU {
	var exported exportedPDU
	for len(packet) >= tagHeaderOctets {
		tag := binary.BigEndian.Uint16(packet)
		end := tagHeaderOctets + int(binary.BigEndian.Uint16(packet[2:]))
		if end > len(packet) {
			break
		}
		value := packet[tagHeaderOctets:end]
		packet = packet[end:]

		switch tag {
		case tagDissector, tagHeuristicDissector:
			exported.dissector = unpadded(value)
		case tagProtocolColumn:
			exported.column = unpadded(value)
		case tagOrigin:
			exported.origin = value
		case tagEnd:
			exported.pdu = packet
			return exported
		}
	}
	return exportedPDU{}
}

func unpadded(text []byte) []byte { return bytes.TrimRight(text, "\x00") }

type exportedDecoder struct{ cells *cells }

func (d exportedDecoder) decode(in *envelope, record *Record) traffic {
	if bytes.HasPrefix(in.exported.dissector, []byte(dissectorLTEBCCH+".")) {
		return otherLTESystemInformation
	}
	in.exported.setMessage(record)
	if record.Channel == 0 {
		return traffic{}
	}

	cell, slot, ok := parseOrigin(in.exported.origin)
	if !ok {
		record.Format = ExportedRRC
		record.Cell = d.cells.senderOf(record).cell
		return trafficOn(record.Channel)
	}

	record.Format = Native
	record.Cell = rrc.Some(cell)
	record.Slot = rrc.Some(slot)
	if slots := slotsPerSubframe(d.cells.spacingOf(record)); slots > 0 {
		record.Subframe = rrc.Some(Subframe(slot / slots))
	}
	return trafficOn(record.Channel)
}

// setMessage gives a record the PDU and its channel, if it is a broadcast.
func (e *exportedPDU) setMessage(record *Record) {
	switch string(e.dissector) {
	case dissectorBCCH:
		record.setBCCH(rrc.NR, e.pdu)
	case dissectorLTEBCCH, dissectorLTEBCCHAlias:
		record.setBCCH(rrc.EUTRA, e.pdu)
	case dissectorLTEPCCH, dissectorLTEPCCHAlias:
		record.set(rrc.ChannelLTEPaging, e.pdu)
	case dissectorMCCH:
		record.set(rrc.ChannelMCCH, e.pdu)
	case dissectorData:
		if string(e.column) == columnShortMessage {
			record.set(rrc.ChannelShortMessage, e.pdu)
		}
		if string(e.column) == columnMCCHNotice {
			record.set(rrc.ChannelMCCHNotice, e.pdu)
		}
	}
}
