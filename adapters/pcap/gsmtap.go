package pcap

import (
	"encoding/binary"

	"github.com/nrcast/nrcast/rrc"
)

// GSMTAP's frame numbers are left unread. Most tools write none, modems give 0 for a SIB that they
// have stored, and a phone hears a message only in its window anyway.
var gsmtap = description{
	name:       "GSMTAP, a phone's log",
	shows:      Shows{PhoneLog: true},
	advice:     phoneLogAdvice,
	newDecoder: func(known *cells) decoder { return gsmtapDecoder{known}.decode },
}

const (
	gsmtapPort = 4729
	// The length of a header is given in words.
	gsmtapWordOctets = 4
)

var (
	olderNetworks = traffic{name: "2G and 3G"}
	cellBroadcast = traffic{name: "2G cell broadcast", whyUnread: "2G cell broadcast is not read"}
	bareSIB       = traffic{name: "SIBs outside their message", whyUnread: "a SIB outside its SI message is not read"}
	unknownGSMTAP = traffic{name: "GSMTAP of an unknown layout", whyUnread: "the GSMTAP header is of an unknown layout"}
)

// A gsmtapKind is the type and the subtype of a message, under the numbers of one layout.
type gsmtapKind struct{ of, sub uint16 }

// A gsmtapMeaning is what a kind of message is. channel is 0 unless it is a broadcast that
// is read, and ChannelSI for any BCCH-DL-SCH message.
type gsmtapMeaning struct {
	traffic traffic
	rat     rrc.RAT
	channel rrc.Channel
}

var (
	lteBCCH = gsmtapMeaning{systemInformation, rrc.EUTRA, rrc.ChannelSI}
	ltePCCH = gsmtapMeaning{paging, rrc.EUTRA, rrc.ChannelLTEPaging}
	nrBCCH  = gsmtapMeaning{systemInformation, rrc.NR, rrc.ChannelSI}
	nrMCCH  = gsmtapMeaning{mbsControl, rrc.NR, rrc.ChannelMCCH}
)

// The types of version 2, from libosmocore's gsmtap.h, and of version 3, from SCAT.
const (
	v2Um      = 0x01
	v2Abis    = 0x02
	v2UMTSRRC = 0x0c
	v2LTERRC  = 0x0d
	v2NRRRC   = 0x21 // only early SCAT has it

	v3GSM    = 0x0200
	v3LTE    = 0x0400
	v3LTERRC = 0x0403
	v3NRRRC  = 0x0503
)

var gsmtapMeanings = map[gsmtapKind]gsmtapMeaning{
	{v2Um, 0x0c}:   {traffic: cellBroadcast}, // CBCH
	{v2Um, 0x0f}:   {traffic: cellBroadcast},
	{v2LTERRC, 4}:  {traffic: mib},
	{v2LTERRC, 5}:  lteBCCH,
	{v2LTERRC, 6}:  ltePCCH,
	{v2LTERRC, 9}:  {traffic: otherLTESystemInformation},
	{v2LTERRC, 10}: {traffic: otherLTESystemInformation},
	{v2LTERRC, 20}: {traffic: otherLTESystemInformation},
	{v2NRRRC, 0}:   {traffic: mib},
	{v2NRRRC, 1}:   nrBCCH,
	{v2NRRRC, 4}:   nrMCCH,
	{v2NRRRC, 5}:   {traffic: paging},

	{v3LTERRC, 0x0001}: {traffic: mib},
	{v3LTERRC, 0x0003}: lteBCCH,
	{v3LTERRC, 0x0004}: {traffic: otherLTESystemInformation},
	{v3LTERRC, 0x0005}: {traffic: otherLTESystemInformation},
	{v3LTERRC, 0x0007}: ltePCCH,
	{v3LTERRC, 0x0203}: {traffic: otherLTESystemInformation},
	{v3NRRRC, 0x0001}:  {traffic: mib},
	{v3NRRRC, 0x0002}:  nrBCCH,
	{v3NRRRC, 0x0005}:  nrMCCH,
	{v3NRRRC, 0x0006}:  {traffic: paging},
	{v3NRRRC, 0x020c}:  {traffic: bareSIB}, // SIB6 to SIB8
	{v3NRRRC, 0x020d}:  {traffic: bareSIB},
	{v3NRRRC, 0x020e}:  {traffic: bareSIB},
}

func (k gsmtapKind) meaning() gsmtapMeaning {
	if meaning, known := gsmtapMeanings[k]; known {
		return meaning
	}
	if k.of == v2Um || k.of == v2Abis || k.of == v2UMTSRRC || (k.of >= v3GSM && k.of < v3LTE) {
		return gsmtapMeaning{traffic: olderNetworks}
	}
	return gsmtapMeaning{traffic: signalling}
}

type gsmtapMessage struct {
	kind    gsmtapKind
	carrier carrier
	payload []byte
}

type gsmtapDecoder struct{ cells *cells }

func (d gsmtapDecoder) decode(in *envelope, record *Record) traffic {
	if !in.hasPort(gsmtapPort) {
		return traffic{}
	}
	record.Format = GSMTAP
	message, ok := parseGSMTAP(in.datagram)
	if !ok {
		return unknownGSMTAP
	}

	meaning := message.kind.meaning()
	if meaning.channel == 0 {
		return meaning.traffic
	}
	record.set(meaning.channel, message.payload)
	if meaning.channel == rrc.ChannelSI {
		record.setBCCH(meaning.rat, message.payload)
	}
	message.carrier.rat = meaning.rat
	record.Cell = d.cells.cellOn(message.carrier, record)
	return meaning.traffic
}

func parseGSMTAP(datagram []byte) (_ gsmtapMessage, ok bool) {
	if len(datagram) < 2 {
		return gsmtapMessage{}, false
	}
	switch version := datagram[0]; {
	case version == 3 && datagram[1] == 0:
		return parseGSMTAPv3(datagram)
	case version == 2 || version == 3: // early SCAT gave the number 3 to a longer header of version 2
		return parseGSMTAPv2(datagram)
	}
	return gsmtapMessage{}, false
}

// parseGSMTAPv2 reads a header with its fields at fixed offsets.
func parseGSMTAPv2(datagram []byte) (_ gsmtapMessage, ok bool) {
	const (
		atLength    = 1
		atType      = 2
		atARFCN     = 4
		atSubtype   = 12
		fixedOctets = 16

		arfcnMask = 1<<14 - 1 // the rest are flags
	)
	end := gsmtapWordOctets * int(datagram[atLength])
	if end < fixedOctets || end > len(datagram) {
		return gsmtapMessage{}, false
	}
	return gsmtapMessage{
		kind:    gsmtapKind{of: uint16(datagram[atType]), sub: uint16(datagram[atSubtype])},
		carrier: carrier{number: uint32(binary.BigEndian.Uint16(datagram[atARFCN:]) & arfcnMask)},
		payload: datagram[end:],
	}, true
}

// parseGSMTAPv3 reads a header in which tagged fields follow the type. The message starts
// right after the end tag, as the header's length is rounded up. SCAT 1.4 wrote no end tag.
func parseGSMTAPv3(datagram []byte) (_ gsmtapMessage, ok bool) {
	const (
		atLength    = 2
		atType      = 4
		atSubtype   = 6
		fixedOctets = 8

		tagOctets    = 2
		tagEndOfTags = 0xfffe
		tagAndLength = 4
	)
	if len(datagram) < fixedOctets {
		return gsmtapMessage{}, false
	}
	var message gsmtapMessage
	message.kind.of = binary.BigEndian.Uint16(datagram[atType:])
	message.kind.sub = binary.BigEndian.Uint16(datagram[atSubtype:])

	headerOctets := gsmtapWordOctets * int(binary.BigEndian.Uint16(datagram[atLength:]))
	at := fixedOctets
	for at+tagOctets <= min(headerOctets, len(datagram)) {
		tag := binary.BigEndian.Uint16(datagram[at:])
		if tag == tagEndOfTags {
			at += tagOctets
			break
		}
		value, ok := lengthAndValue(datagram[at+tagOctets:])
		if !ok {
			return gsmtapMessage{}, false
		}
		message.carrier.readGSMTAPField(tag, value)
		at += tagAndLength + len(value)
	}
	message.payload = datagram[at:]
	return message, true
}

// lengthAndValue returns the value that follows a length of two octets.
func lengthAndValue(field []byte) (value []byte, ok bool) {
	const lengthOctets = 2
	if len(field) < lengthOctets {
		return nil, false
	}
	end := lengthOctets + int(binary.BigEndian.Uint16(field))
	if end > len(field) {
		return nil, false
	}
	return field[lengthOctets:end], true
}

func (c *carrier) readGSMTAPField(tag uint16, value []byte) {
	const (
		tagChannelNumber = 2
		tagPhysicalCell  = 5
	)
	switch {
	case tag == tagChannelNumber && len(value) == 4:
		c.number = binary.BigEndian.Uint32(value)
	case tag == tagPhysicalCell && len(value) == 2:
		c.physicalCell = binary.BigEndian.Uint16(value)
	}
}
