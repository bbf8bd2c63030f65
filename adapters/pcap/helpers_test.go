package pcap_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/captures"
	"github.com/nrcast/nrcast/internal/testkit/macnr"
	"github.com/nrcast/nrcast/internal/testkit/tshark"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// read returns the records of a file, and the error that ends them.
func read(file io.Reader) ([]pcap.Record, error) {
	reader, err := pcap.NewReader(file)
	if err != nil {
		return nil, err
	}
	var records []pcap.Record
	for {
		record, err := reader.Next()
		if err != nil {
			return records, err
		}
		record.Payload = bytes.Clone(record.Payload)
		records = append(records, record)
	}
}

// readAll returns the records of a file that must be whole.
func readAll(t *testing.T, file []byte) []pcap.Record {
	t.Helper()
	records, err := read(bytes.NewReader(file))
	if !errors.Is(err, io.EOF) {
		t.Fatal(err)
	}
	return records
}

// start is the time of slot 0.
var start = time.Date(2026, time.March, 1, 12, 0, 0, 0, time.UTC)

func spacing(scs rrc.SubcarrierSpacing) func(*plugin.Config) {
	return func(c *plugin.Config) { c.SubcarrierSpacing = scs }
}

// warningScene has broadcast a warning of four segments for a time.
func warningScene(t testing.TB, d time.Duration, changes ...func(*plugin.Config)) *airtest.Scene {
	t.Helper()
	scene := airtest.New(t, changes...)
	scene.Send(airtest.Every(2*time.Second, airtest.Once(cbs.National, 0x4010, 15)))
	scene.Run(d)
	return scene
}

// native returns a scene's air as a Writer records it.
func native(scene *airtest.Scene) []byte {
	var file bytes.Buffer
	writer := pcap.NewWriter(&file)
	for _, tx := range scene.Sent {
		writer.Air(start.Add(scene.Elapsed(tx.Slot)), tx)
	}
	return file.Bytes()
}

func likeOCUDU(scene *airtest.Scene) []macnr.PDU {
	return macnr.LikeOCUDU(start, scene.Node.SubcarrierSpacing(), scene.Sent)
}

// packetsOf returns the packets of a pcap file.
func packetsOf(t testing.TB, file []byte) (packets []packet) {
	t.Helper()
	reader, err := pcapgo.NewReader(bytes.NewReader(file))
	for err == nil {
		var next packet
		if next.data, next.info, err = reader.ReadPacketData(); err == nil {
			packets = append(packets, next)
		}
	}
	if !errors.Is(err, io.EOF) {
		t.Fatal(err)
	}
	return packets
}

type packet struct {
	info gopacket.CaptureInfo
	data []byte
}

func whole(at time.Time, data []byte) packet {
	return packet{info: gopacket.CaptureInfo{Timestamp: at, Length: len(data), CaptureLength: len(data)}, data: data}
}

const exportedPDUs = 252

// appendWords appends numbers of 32 bits.
func appendWords(file []byte, order binary.AppendByteOrder, words ...int) []byte {
	for _, word := range words {
		file = order.AppendUint32(file, uint32(word))
	}
	return file
}

// asPcap writes a pcap file with nanoseconds, in a byte order that pcapgo cannot choose.
func asPcap(order binary.AppendByteOrder, linkType int, packets []packet) []byte {
	file := order.AppendUint32(nil, 0xa1b23c4d)
	file = order.AppendUint16(order.AppendUint16(file, 2), 4)
	file = appendWords(file, order, 0, 0, -1, linkType)
	for _, p := range packets {
		at := p.info.Timestamp
		file = appendWords(file, order, int(at.Unix()), at.Nanosecond(), p.info.CaptureLength, p.info.Length)
		file = append(file, p.data...)
	}
	return file
}

// asPcapng writes a section, an interface and an enhanced packet block for each packet.
func asPcapng(order binary.AppendByteOrder, linkType int, packets []packet) []byte {
	file := appendWords(nil, order, 0x0a0d0d0a, 28, 0x1a2b3c4d)
	file = order.AppendUint16(order.AppendUint16(file, 1), 0)
	file = appendWords(file, order, -1, -1, 28, 1, 20)
	file = order.AppendUint16(order.AppendUint16(file, uint16(linkType)), 0)
	file = appendWords(file, order, 0, 20)
	for _, p := range packets {
		padding := make([]byte, -len(p.data)&3)
		length := 32 + len(p.data) + len(padding)
		at := p.info.Timestamp.UnixMicro()
		file = appendWords(file, order, 6, length, 0, int(at>>32), int(at), p.info.CaptureLength, p.info.Length)
		file = appendWords(slices.Concat(file, p.data, padding), order, length)
	}
	return file
}

func gzipped(t testing.TB, file []byte) []byte {
	t.Helper()
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	_, err := writer.Write(file)
	if err := errors.Join(err, writer.Close()); err != nil {
		t.Fatal(err)
	}
	return packed.Bytes()
}

// inTshark opens a file in Wireshark.
func inTshark(t *testing.T, file []byte) tshark.File {
	t.Helper()
	path := filepath.Join(t.TempDir(), "capture")
	if err := os.WriteFile(path, file, 0o600); err != nil {
		t.Fatal(err)
	}
	return tshark.Open(t, path)
}

func wantSame(t *testing.T, got, want []pcap.Record) {
	t.Helper()
	if len(want) == 0 {
		t.Fatal("there is nothing to compare with")
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("the records differ (-want +got):\n%s", diff)
	}
}

// summaries returns the frame, the channel and the cell identity of each record.
func summaries(records []pcap.Record) []string {
	var lines []string
	for _, record := range records {
		cell := "?"
		if record.Cell.Present {
			cell = record.Cell.Value.Cell.String()
		}
		lines = append(lines, fmt.Sprint(record.Frame, " ", record.Channel, " ", cell))
	}
	return lines
}

// drained returns a reader that has come to the end of a whole file.
func drained(t testing.TB, file io.Reader) *pcap.Reader {
	t.Helper()
	reader, err := pcap.NewReader(file)
	for err == nil {
		_, err = reader.Next()
	}
	if !errors.Is(err, io.EOF) {
		t.Fatal(err)
	}
	return reader
}

// fuzzFormat reads any two frames of a format, which wrap makes of the fuzzer's octets.
func fuzzFormat(f *testing.F, linkType layers.LinkType, wrap func([]byte) []byte, seeds ...[]byte) {
	f.Helper()
	for i, seed := range seeds {
		f.Add(seeds[0], seed)
		f.Add(seed[:len(seed)/2], seed[:min(i, len(seed))])
	}
	f.Fuzz(func(t *testing.T, first, second []byte) {
		if len(first)+len(second) > 60_000 {
			t.Skip("no datagram is as long")
		}
		inputs := [][]byte{first, second}
		file := captures.Write(linkType, captures.Frame{Data: wrap(first)}, captures.Frame{Data: wrap(second)})
		for _, record := range readAll(t, file) {
			isItsEnd := bytes.HasSuffix(inputs[record.Frame-1], record.Payload)
			if !isItsEnd || record.Format == 0 || record.Slot.Value < 0 || record.Subframe.Value < 0 {
				t.Errorf("%+v", record)
			}
		}
	})
}

func fromHex(text string) []byte {
	octets, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return octets
}

// twoSIB1s returns those of the cells 0x0 and 0x1.
func twoSIB1s(t testing.TB, changes ...func(*plugin.Config)) (first, second []byte) {
	t.Helper()
	var sib1s [][]byte
	for _, tx := range warningScene(t, 20*time.Millisecond, append(changes, airtest.Cells(2))...).Sent {
		if tx.Channel == rrc.ChannelSIB1 || tx.Channel == rrc.ChannelLTESIB1 {
			sib1s = append(sib1s, tx.Payload)
		}
	}
	return sib1s[0], sib1s[1]
}
