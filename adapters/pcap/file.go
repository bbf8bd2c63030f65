package pcap

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

var (
	// ErrNotCapture is the error for a file that does not start as pcap or pcapng does.
	ErrNotCapture = errors.New("not a pcap or pcapng capture")
	// ErrCutShort is the error for a capture that ends within a frame or a header.
	ErrCutShort = errors.New("the capture is cut short")
	// ErrDamaged is the error for a capture in which the next frame cannot be found.
	ErrDamaged = errors.New("the capture is damaged")
)

// The octets that a file starts with.
const (
	magicOctets = 4
	magicGzip   = "\x1f\x8b"
	magicPcapng = "\x0a\x0d\x0d\x0a"

	magicMicrosecondsBig    = "\xa1\xb2\xc3\xd4"
	magicMicrosecondsLittle = "\xd4\xc3\xb2\xa1"
	magicNanosecondsBig     = "\xa1\xb2\x3c\x4d"
	magicNanosecondsLittle  = "\x4d\x3c\xb2\xa1"
)

const (
	bufferOctets = 64 << 10
	// maxStride is the most octets from one frame to the next. The pcapng reader believes
	// a length field, and would otherwise take the whole rest of a file into memory.
	maxStride = 2 << 20
	// maxDeclarations bounds the interfaces and host names, which the pcapng reader keeps.
	maxDeclarations = 1 << 16
)

// A source gives a file's octets, up to an allowance, and remembers why they ended.
type source struct {
	octets    *bufio.Reader
	allowance int
	err       error
}

func (s *source) Read(p []byte) (int, error) {
	if s.allowance <= 0 {
		return 0, fmt.Errorf("no frame ends within %d octets", maxStride)
	}
	n, err := s.octets.Read(p)
	s.allowance -= n
	s.err = err
	return n, err
}

// A file is a pcap or a pcapng file, whatever its frames hold. One of the two readers is set.
type file struct {
	source source
	pcap   *pcapgo.Reader
	pcapng *pcapgo.NgReader
	frames int
}

// A frame is a packet of a file. Its data is valid until the next one is read.
type frame struct {
	gopacket.CaptureInfo
	linkType layers.LinkType
	data     []byte
}

func openFile(r io.Reader) (*file, error) {
	octets, err := decompressed(r)
	if err != nil {
		return nil, err
	}
	magic, err := octets.Peek(magicOctets)
	if err != nil && !isEnd(err) {
		return nil, err
	}

	f := &file{source: source{octets: octets, allowance: maxStride}}
	switch string(magic) {
	case magicPcapng:
		f.pcapng, err = pcapgo.NewNgReader(&f.source, pcapgo.NgReaderOptions{WantMixedLinkType: true})
	case magicMicrosecondsBig, magicMicrosecondsLittle, magicNanosecondsBig, magicNanosecondsLittle:
		f.pcap, err = pcapgo.NewReader(&f.source)
	case "":
		return nil, fmt.Errorf("%w: it is empty", ErrNotCapture)
	default:
		return nil, fmt.Errorf("%w: it starts with %q", ErrNotCapture, magic)
	}
	if err != nil {
		return nil, f.explain(err, "in its header")
	}
	if f.pcap != nil {
		f.pcap.SetSnaplen(maxPacket) // a longer frame is then an error, whatever the header allows
	}
	return f, nil
}

// decompressed buffers a file, and unpacks it if it is in gzip, as Wireshark can save it.
func decompressed(r io.Reader) (*bufio.Reader, error) {
	octets := bufio.NewReaderSize(r, bufferOctets)
	magic, err := octets.Peek(magicOctets)
	if err != nil && !isEnd(err) {
		return nil, err
	}
	if !strings.HasPrefix(string(magic), magicGzip) {
		return octets, nil
	}

	unpacked, err := gzip.NewReader(octets)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNotCapture, err)
	}
	return bufio.NewReaderSize(unpacked, bufferOctets), nil
}

// next returns io.EOF where the file ends between two frames.
func (f *file) next() (frame, error) {
	f.source.allowance = maxStride
	read := f.nextOfPcap
	if f.pcapng != nil {
		read = f.nextOfPcapng
	}

	next, err := read()
	switch {
	case err == nil:
		f.frames++
		return next, nil
	case errors.Is(err, io.EOF) && next.CaptureLength == 0:
		return frame{}, io.EOF
	case f.frames == 0:
		return frame{}, f.explain(err, "before the end of its first frame")
	}
	return frame{}, f.explain(err, fmt.Sprintf("after frame %d", f.frames))
}

func (f *file) nextOfPcap() (frame, error) {
	data, info, err := f.pcap.ZeroCopyReadPacketData()
	return frame{CaptureInfo: info, linkType: f.pcap.LinkType(), data: data}, err
}

func (f *file) nextOfPcapng() (frame, error) {
	data, info, err := f.pcapng.ZeroCopyReadPacketData()
	if err != nil {
		return frame{}, err
	}
	if f.pcapng.NInterfaces()+f.pcapng.NNames() > maxDeclarations {
		return frame{}, fmt.Errorf("it declares more than %d interfaces and host names", maxDeclarations)
	}
	linkType, _ := info.AncillaryData[0].(layers.LinkType)
	return frame{CaptureInfo: info, linkType: linkType, data: data}, nil
}

// explain tells a file that has ended from one that cannot be read, and from one that makes no sense.
func (f *file) explain(err error, where string) error {
	switch {
	case isEnd(f.source.err):
		return fmt.Errorf("%w %s", ErrCutShort, where)
	case f.source.err != nil:
		return fmt.Errorf("cannot read the capture %s: %w", where, f.source.err)
	}
	return fmt.Errorf("%w %s: %w", ErrDamaged, where, err)
}

func isEnd(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }
