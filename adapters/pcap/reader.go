package pcap

import (
	"io"

	"github.com/nrcast/nrcast/rrc"
)

// A Reader reads the broadcasts in a pcap or pcapng file, in any [Format], and skips all
// other traffic. It keeps one frame in memory, and returns each as soon as it has
// arrived, so the file may be a pipe.
type Reader struct {
	file    *file
	cells   cells
	clock   sfnClock
	clipped int
	err     error
}

// NewReader reads the file's header. The error is [ErrNotCapture] for another kind of file.
func NewReader(r io.Reader) (*Reader, error) {
	opened, err := openFile(r)
	if err != nil {
		return nil, err
	}
	return &Reader{file: opened, cells: newCells()}, nil
}

// Next returns the next broadcast, or io.EOF after the last. After [ErrCutShort] or
// [ErrDamaged] the records so far are good, and there are no more.
func (r *Reader) Next() (Record, error) {
	for r.err == nil {
		next, err := r.file.next()
		if err != nil {
			r.err = err
			break
		}

		record := Record{Frame: r.file.frames, Time: next.Timestamp}
		if !r.decode(&next, &record) {
			continue
		}
		if next.CaptureLength >= next.Length {
			return record, nil
		}
		r.clipped++
	}
	return Record{}, r.err
}

// Frames returns the number of frames read so far, with those that were skipped.
func (r *Reader) Frames() int { return r.file.frames }

// Clipped returns the number of broadcasts that were skipped because the capture has only their start.
func (r *Reader) Clipped() int { return r.clipped }

// decode fills in the record, and reports whether the frame is a broadcast.
func (r *Reader) decode(from *frame, record *Record) bool {
	if from.linkType == linkTypeUserUDP {
		return r.decodeMAC(macInDatagram(from.data), record)
	}
	if from.linkType != linkTypeExportedPDU {
		return r.decodeMAC(macInPacket(from.linkType, from.data), record)
	}

	exported, ok := parseExportedPDU(from.data)
	if !ok {
		return false
	}
	switch string(exported.dissector) {
	case dissectorMACFramed:
		return r.decodeMAC(exported.pdu, record)
	case dissectorUDP:
		return r.decodeMAC(macInDatagram(exported.pdu), record)
	case dissectorMACInUDP:
		return r.decodeMAC(afterSignature(exported.pdu), record)
	}
	return r.decodeRRC(&exported, record)
}

func (r *Reader) decodeMAC(framed []byte, record *Record) bool {
	pdu, ok := parseMAC(framed)
	if !ok {
		return false
	}
	record.Format = MACNR
	record.Channel = bcchChannel(pdu.payload, rrc.ChannelSIB1, rrc.ChannelSI)
	record.Payload = pdu.payload

	from := r.cells.senderOf(record)
	record.Cell = from.cell
	r.clock.setTime(record, pdu, from.scs)
	return true
}

func (r *Reader) decodeRRC(exported *exportedPDU, record *Record) bool {
	channel, ok := exported.channel()
	if !ok {
		return false
	}
	record.Channel = channel
	record.Payload = exported.pdu

	cell, slot, ok := parseOrigin(exported.origin)
	if !ok {
		record.Format = ExportedRRC
		record.Cell = r.cells.senderOf(record).cell
		return true
	}

	record.Format = Native
	record.Cell = rrc.Some(cell)
	record.Slot = rrc.Some(slot)
	if slots := slotsPerSubframe(r.cells.spacingOf(record)); slots > 0 {
		record.Subframe = rrc.Some(Subframe(slot / slots))
	}
	return true
}
