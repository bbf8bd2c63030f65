package pcap

import (
	"encoding/binary"

	"github.com/nrcast/nrcast/rrc"
)

var macNR = description{
	name: "MAC-NR",
	advice: "OCUDU records SIB1 only as a cell starts, so keep its capture from the start. OpenAirInterface's gNB " +
		"leaves it out of --opt.type pcap, so use its macpdu2wireshark. srsRAN 4G has to be built with WRITE_SIB_PCAP",
	newDecoder: func(known *cells) decoder { return (&macNRDecoder{cells: known}).decode },
}

var nrDialect = macDialect{
	signature:       "mac-nr",
	framedDissector: "mac-nr-framed",
	udpDissector:    "mac_nr_udp",
	linkType:        157,
	readField:       readNRField,
}

func readNRField(pdu *macPDU, tag byte, field []byte) (octets int, ok bool) {
	const (
		tagPHRType2  = 5
		tagHARQID    = 6
		tagFrameSlot = 7

		frameSlotOctets = 4
	)
	switch {
	case tag == tagPHRType2 || tag == tagHARQID:
		return 1, len(field) >= 1
	case tag == tagFrameSlot && len(field) >= frameSlotOctets:
		pdu.sfn = int(binary.BigEndian.Uint16(field))
		pdu.slot = rrc.Some(int(binary.BigEndian.Uint16(field[2:])))
		return frameSlotOctets, true
	}
	return 0, false
}

type macNRDecoder struct {
	cells *cells
	clock sfnClock
	pdu   macPDU
}

func (d *macNRDecoder) decode(in *envelope, record *Record) traffic {
	if !nrDialect.parse(in, &d.pdu) {
		return traffic{}
	}
	record.Format = MACNR
	kind := d.pdu.traffic()
	if kind != systemInformation {
		return kind // NR's Paging message says nothing of warnings
	}

	record.setBCCH(rrc.NR, d.pdu.payload)
	from := d.cells.senderOf(record)
	record.Cell = from.cell
	d.clock.setTime(record, &d.pdu, from.scs)
	return kind
}
