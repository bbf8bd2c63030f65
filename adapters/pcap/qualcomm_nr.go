package pcap

import (
	"encoding/binary"

	"github.com/nrcast/nrcast/rrc"
)

var qualcommNR = description{
	name:       "Qualcomm's NR RRC, a phone's log",
	shows:      Shows{PhoneLog: true},
	advice:     phoneLogAdvice,
	newDecoder: func(known *cells) decoder { return qualcommDecoder{known}.decode },
}

// qualcommPort is where QCSuper sends the body of the modem's log 0xB821, for want of NR in GSMTAP 2.
const qualcommPort = 47928

var unknownQualcommLog = traffic{
	name:      "NR RRC in an unknown version of Qualcomm's log",
	whyUnread: "this version of Qualcomm's NR RRC log is not known. Try SCAT",
}

// A qualcommLayout has the offsets of a log's fields, which are little-endian.
type qualcommLayout struct{ arfcn, channel, message int }

// qualcommLayoutOf returns the zero value for a version that is not known.
func qualcommLayoutOf(version byte) qualcommLayout {
	switch version {
	case 9:
		return qualcommLayout{arfcn: 9, channel: 17, message: 24}
	case 12, 14:
		return qualcommLayout{arfcn: 9, channel: 16, message: 23}
	case 17:
		return qualcommLayout{arfcn: 17, channel: 24, message: 31}
	case 19, 20, 25:
		return qualcommLayout{arfcn: 17, channel: 24, message: 32}
	case 23, 24, 26, 28:
		return qualcommLayout{arfcn: 17, channel: 24, message: 35}
	}
	return qualcommLayout{}
}

type qualcommDecoder struct{ cells *cells }

func (d qualcommDecoder) decode(in *envelope, record *Record) traffic {
	const (
		atPhysicalCell = 7
		bcchBCH        = 1
		bcchDLSCH      = 2
	)
	// QCSuper has the port at both ends, and any other program may get it by chance at one.
	log := in.datagram
	if in.sourcePort != qualcommPort || in.destinationPort != qualcommPort || len(log) == 0 {
		return traffic{}
	}
	record.Format = QualcommNR

	at := qualcommLayoutOf(log[0])
	switch {
	case at.message == 0 || len(log) < at.message:
		return unknownQualcommLog
	case log[at.channel] == bcchBCH:
		return mib
	case log[at.channel] != bcchDLSCH:
		return signalling
	}

	record.setBCCH(rrc.NR, log[at.message:])
	record.Cell = d.cells.cellOn(carrier{
		rat:          rrc.NR,
		number:       binary.LittleEndian.Uint32(log[at.arfcn:]),
		physicalCell: binary.LittleEndian.Uint16(log[atPhysicalCell:]),
	}, record)
	return systemInformation
}
