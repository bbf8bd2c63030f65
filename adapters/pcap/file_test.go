package pcap_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/gopacket/gopacket"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/testkit/macnr"
)

// containers returns the same packets in each kind of file.
func containers(t *testing.T, packets []packet) map[string][]byte {
	t.Helper()
	return map[string][]byte{
		"pcap, little-endian":   asPcap(binary.LittleEndian, exportedPDUs, packets),
		"pcap, big-endian":      asPcap(binary.BigEndian, exportedPDUs, packets),
		"pcapng, little-endian": asPcapng(binary.LittleEndian, exportedPDUs, packets),
		"pcapng, big-endian":    asPcapng(binary.BigEndian, exportedPDUs, packets),
	}
}

func TestEveryKindOfFileGivesTheSameRecords(t *testing.T) {
	original := native(warningScene(t, time.Second))
	want := readAll(t, original)
	for name, file := range containers(t, packetsOf(t, original)) {
		t.Run(name, func(t *testing.T) {
			wantSame(t, readAll(t, file), want)
			wantSame(t, readAll(t, gzipped(t, file)), want)

			trickled, err := read(iotest.OneByteReader(bytes.NewReader(file)))
			if !errors.Is(err, io.EOF) {
				t.Error(err)
			}
			wantSame(t, trickled, want)
		})
	}
}

func TestAFileCutAnywhereGivesItsWholeFramesAndSaysSo(t *testing.T) {
	packets := packetsOf(t, native(warningScene(t, time.Second)))[:3]
	for name, file := range containers(t, packets) {
		t.Run(name, func(t *testing.T) {
			for frames := range packets {
				from := len(containers(t, packets[:frames])[name])
				to := len(containers(t, packets[:frames+1])[name])
				for length := from + 1; length < to; length++ {
					records, err := read(bytes.NewReader(file[:length]))
					if len(records) != frames || !errors.Is(err, pcap.ErrCutShort) {
						t.Fatalf("%d octets give %d records and %v", length, len(records), err)
					}
				}
			}
			if _, err := read(bytes.NewReader(file[:10])); !errors.Is(err, pcap.ErrCutShort) {
				t.Errorf("half a header gives %v", err)
			}
			packed := gzipped(t, file)
			if _, err := read(bytes.NewReader(packed[:len(packed)-20])); !errors.Is(err, pcap.ErrCutShort) {
				t.Errorf("the start of a gzip file gives %v", err)
			}
		})
	}
}

func TestAnotherKindOfFileIsNoCapture(t *testing.T) {
	for _, file := range []string{"", "\xd4", "gnb:\n  cells: []\n", "\x1f\x8bxx", string(gzipped(t, []byte("text")))} {
		if _, err := pcap.NewReader(strings.NewReader(file)); !errors.Is(err, pcap.ErrNotCapture) {
			t.Errorf("%q gives %v", file, err)
		}
	}
}

func TestAFailureToReadIsNotBlamedOnTheCapture(t *testing.T) {
	failure := errors.New("the disk has gone")
	file := native(warningScene(t, time.Second))
	for _, length := range []int{0, 10, 24, 50} {
		_, err := read(io.MultiReader(bytes.NewReader(file[:length]), iotest.ErrReader(failure)))
		if !errors.Is(err, failure) || errors.Is(err, pcap.ErrDamaged) {
			t.Errorf("after %d octets: %v", length, err)
		}
	}
}

func TestARecordComesWithoutWaitingForTheNext(t *testing.T) {
	for name, file := range containers(t, packetsOf(t, native(warningScene(t, time.Second)))[:1]) {
		t.Run(name, func(t *testing.T) {
			// A pipe would block at this point.
			rest := readerFunc(func([]byte) (int, error) {
				t.Error("it reads on")
				return 0, io.EOF
			})
			reader, err := pcap.NewReader(io.MultiReader(bytes.NewReader(file), rest))
			if err == nil {
				_, err = reader.Next()
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func allocatedBy(run func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestAHugeLengthAllocatesLittle(t *testing.T) {
	const (
		claimed = 1 << 30
		allowed = 40 << 20 // twice what it needs, as growing a slice costs double under the race detector
	)
	huge := packet{info: gopacket.CaptureInfo{Timestamp: start, Length: claimed, CaptureLength: claimed}}
	zeros := readerFunc(func(p []byte) (int, error) {
		clear(p)
		return len(p), nil
	})
	for name, file := range containers(t, []packet{huge}) {
		t.Run(name, func(t *testing.T) {
			var err error
			endless := io.MultiReader(bytes.NewReader(file), io.LimitReader(zeros, 4*allowed))
			allocated := allocatedBy(func() { _, err = read(endless) })
			if !errors.Is(err, pcap.ErrDamaged) || allocated > allowed {
				t.Errorf("%v, after allocating %d octets", err, allocated)
			}
		})
	}
}

func TestALongerFileAllocatesNoMore(t *testing.T) {
	short := macnr.Capture(macnr.Framed, likeOCUDU(warningScene(t, time.Second)))
	long := macnr.Capture(macnr.Framed, likeOCUDU(warningScene(t, time.Hour)))
	forShort := allocatedBy(func() { drained(t, bytes.NewReader(short)) })
	forLong := allocatedBy(func() { drained(t, bytes.NewReader(long)) })
	if forLong > 2*forShort {
		t.Errorf("%d octets for a file of %d, and %d for one of %d", forShort, len(short), forLong, len(long))
	}
}
