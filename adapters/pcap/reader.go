package pcap

import (
	"io"
	"slices"
)

// A Reader reads the broadcasts in a pcap or pcapng file, in any [Format], and skips all
// other traffic. It keeps one frame in memory, and returns each as soon as it has
// arrived, so the file may be a pipe.
type Reader struct {
	file     *file
	decoders []decoder
	census   census
	err      error

	// These two are of the current frame, and are here so that no frame allocates them.
	envelope envelope
	record   Record
}

// NewReader reads the file's header. The error is [ErrNotCapture] for another kind of file.
func NewReader(r io.Reader) (*Reader, error) {
	opened, err := openFile(r)
	if err != nil {
		return nil, err
	}
	reader := &Reader{file: opened}
	known := newCells()
	for _, format := range formats {
		if format.newDecoder != nil {
			reader.decoders = append(reader.decoders, format.newDecoder(known))
		}
	}
	return reader, nil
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

		r.envelope = open(next)
		r.record = Record{Frame: r.file.frames, Time: next.Timestamp}
		kind := r.decode()
		isBroadcast := r.record.Channel != 0
		if isBroadcast && next.CaptureLength < next.Length {
			kind = clipped
		}
		r.census.count(kind, &r.record)
		if isBroadcast && kind != clipped {
			return r.record, nil
		}
	}
	return Record{}, r.err
}

// Frames returns the number of frames read so far, with those that were skipped.
func (r *Reader) Frames() int { return r.file.frames }

// decode offers the current frame to each format, and returns what it holds.
func (r *Reader) decode() traffic {
	for _, decode := range r.decoders {
		if kind := decode(&r.envelope, &r.record); kind.name != "" {
			return kind
		}
	}
	isExportedSignalling := slices.Contains([]string{"ngap", "f1ap", "s1ap"}, string(r.envelope.exported.dissector))
	if r.envelope.isSCTP || isExportedSignalling {
		return coreSignalling
	}
	return otherTraffic
}
