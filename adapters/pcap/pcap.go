// Package pcap records NGAP and the air in one file that Wireshark opens with no
// settings: each packet is an exported PDU that names its own dissector. It also
// reads the air back: from such a file, another gNB's or eNB's capture, or a phone's log.
//
// To write, most users need [NewWriter], [Writer.NGAP], [Writer.Air] and [Writer.Err].
// To read, they need [NewReader], and [Reader.Next] for each [Record].
package pcap

import (
	"io"
	"sync"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

const (
	linkTypeExportedPDU layers.LinkType = 252
	// maxPacket is the most that Wireshark reads for this link type.
	maxPacket = 262144
)

// A Writer writes a capture file. It is safe for concurrent use, and keeps its first
// error for Err. It writes nothing after that, as no reader could get past a torn packet.
type Writer struct {
	mu   sync.Mutex
	file *pcapgo.Writer
	err  error
}

// NewWriter starts a capture file on w.
func NewWriter(w io.Writer) *Writer {
	file := pcapgo.NewWriter(w)
	err := file.WriteFileHeader(maxPacket, linkTypeExportedPDU)
	return &Writer{file: file, err: err}
}

// NGAP records an NGAP PDU.
func (w *Writer) NGAP(at time.Time, pdu []byte) { w.write(at, dissector("ngap"), pdu) }

// Air records a transmission, with its cell and its slot if it names a cell. Wireshark
// has no dissector for a Short Message or an MCCH change notification on its own, so
// each shows as one octet of data.
func (w *Writer) Air(at time.Time, tx plugin.Transmission) {
	var tags []byte
	switch tx.Channel {
	case rrc.ChannelSIB1, rrc.ChannelSI:
		tags = dissector(dissectorBCCH)
	case rrc.ChannelShortMessage:
		tags = appendTag(dissector(dissectorData), tagProtocolColumn, columnShortMessage)
	case rrc.ChannelMCCH:
		tags = dissector(dissectorMCCH)
	case rrc.ChannelMCCHNotice:
		tags = appendTag(dissector(dissectorData), tagProtocolColumn, columnMCCHNotice)
	case rrc.ChannelLTESIB1, rrc.ChannelLTESI:
		tags = dissector(dissectorLTEBCCH)
	case rrc.ChannelLTEPaging:
		tags = dissector(dissectorLTEPCCH)
	}
	if tx.Cell != (rrc.CGI{}) {
		tags = appendOrigin(tags, tx.Cell, tx.Slot)
	}
	w.write(at, tags, tx.Payload)
}

// Err returns the first error in writing.
func (w *Writer) Err() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.err
}

// write records one packet. One over maxPacket is marked as truncated.
func (w *Writer) write(at time.Time, tags, pdu []byte) {
	packet := appendTag(tags, tagEnd, "")
	packet = append(packet, pdu...)
	captured := packet[:min(len(packet), maxPacket)]
	info := gopacket.CaptureInfo{Timestamp: at, Length: len(packet), CaptureLength: len(captured)}

	w.mu.Lock()
	defer w.mu.Unlock()
	if w.err == nil {
		w.err = w.file.WritePacket(info, captured)
	}
}
