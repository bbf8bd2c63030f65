package pcap_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket/layers"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/captures"
	"github.com/nrcast/nrcast/rrc"
)

func rewrapped(frames []captures.Frame, wrap func([]byte) []byte) []captures.Frame {
	frames = slices.Clone(frames)
	for i := range frames {
		frames[i].Data = wrap(frames[i].Data)
	}
	return frames
}

func signedInIPv4(framed []byte) []byte {
	return captures.InIPv4(5847, append([]byte("mac-lte"), framed...))
}

func TestMACLTEInEachFramingHasTheCellsAndSlotsOfTheAir(t *testing.T) {
	const ipHeaderOctets = 20
	scene := warningScene(t, 11*time.Second, airtest.LTE, airtest.Cells(2))
	frames := captures.MACLTE(scene.Sent)
	inUDP := func(framed []byte) []byte { return signedInIPv4(framed)[ipHeaderOctets:] }
	files := map[string][]byte{
		"the context alone": captures.Write(captures.LinkTypeMACLTE, frames...),
		"bare UDP":          captures.Write(149, rewrapped(frames, inUDP)...),
		"on a network":      captures.Write(layers.LinkTypeIPv4, rewrapped(frames, signedInIPv4)...),
	}
	for name, file := range files {
		t.Run(name, func(t *testing.T) {
			records := readAll(t, file)
			if len(records) != len(scene.Sent) {
				t.Fatalf("%d records of %d transmissions", len(records), len(scene.Sent))
			}
			for i, tx := range scene.Sent {
				got := records[i]
				hasItsCell := got.Cell == rrc.Some(tx.Cell) || tx.Slot < 5 // before the first SIB1
				if got.Format != pcap.MACLTE || got.Channel != tx.Channel || !bytes.Equal(got.Payload, tx.Payload) ||
					got.Slot != rrc.Some(tx.Slot) || !hasItsCell {
					t.Fatalf("got %+v, want %+v", got, tx)
				}
			}
		})
	}
}

func TestTsharkFindsTheSameTimesInMACLTE(t *testing.T) {
	frames := captures.MACLTE(warningScene(t, time.Second, airtest.LTE).Sent)
	file := captures.Write(layers.LinkTypeIPv4, rewrapped(frames, signedInIPv4)...)
	var got strings.Builder
	for _, record := range readAll(t, file) {
		rnti := 0xffff
		if record.Channel == rrc.ChannelLTEPaging {
			rnti = 0xfffe
		}
		sfn, subframe := record.Subframe.Value.SFN()
		fmt.Fprintf(&got, "%d\t%d\t%d\t%d\n", record.Frame, rnti, sfn, subframe)
	}

	want := inTshark(t, file).Run("--enable-heuristic", "mac_lte_udp", "-Y", "lte_rrc && !_ws.malformed",
		"-T", "fields", "-e", "frame.number", "-e", "mac-lte.rnti", "-e", "mac-lte.sfn", "-e", "mac-lte.subframe")
	if got.String() != want || want == "" {
		t.Errorf("we read\n%stshark reads\n%s", &got, want)
	}
}

func TestMACLTEWithAMIBIsTakenForAPhones(t *testing.T) {
	frames := append([]captures.Frame{captures.MIB}, captures.MACLTE(warningScene(t, time.Second, airtest.LTE).Sent)...)
	got := readAll(t, captures.Write(captures.LinkTypeMACLTE, frames...))[0]
	if !got.Format.Shows().PhoneLog || got.Subframe.Present {
		t.Errorf("%+v", got)
	}
}

func TestWhatMACLTEHasBesideGoodBroadcasts(t *testing.T) {
	cases := map[string]struct{ frame, whyUnread string }{
		"a failed CRC":     {"010104 0700 01 00", "CRC"},
		"NB-IoT":           {"010104 0f01 01 00", "NB-IoT"},
		"an unknown field": {"010104 7f00 01 00", "not known"},
		"a PDCCH order":    {frame: "010101 01"},
		"a phone's data":   {frame: "010103 020046 01 00"},
		"the uplink":       {frame: "010004 01 00"},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			file := captures.Write(captures.LinkTypeMACLTE, captures.Frame{Data: fromHex(c.frame)})
			var why string
			for _, unread := range drained(t, bytes.NewReader(file)).Unread() {
				why += unread.Why
			}
			if len(readAll(t, file)) > 0 || !strings.Contains(why, c.whyUnread) || (why == "") != (c.whyUnread == "") {
				t.Errorf("it is read as %+v, and unread for %q", readAll(t, file), why)
			}
		})
	}
}

func FuzzMACLTE(f *testing.F) {
	seeds := [][]byte{fromHex("010104 0b02aabb 0500 01 00"), captures.MIB.Data}
	for _, frame := range captures.MACLTE(warningScene(f, 100*time.Millisecond, airtest.LTE).Sent) {
		seeds = append(seeds, frame.Data)
	}
	fuzzFormat(f, captures.LinkTypeMACLTE, slices.Clone, seeds...)
}
