package pcap_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"net"
	"slices"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/captures"
	"github.com/nrcast/nrcast/internal/testkit/macnr"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// recordedAir returns the transmissions that have become the PDUs.
func recordedAir(scene *airtest.Scene, pdus []macnr.PDU) []plugin.Transmission {
	var air []plugin.Transmission
	for _, tx := range scene.Sent {
		if len(air) == len(pdus) || tx.Channel == rrc.ChannelShortMessage {
			continue
		}
		next := pdus[len(air)]
		if next.Time.Equal(start.Add(scene.Elapsed(tx.Slot))) && bytes.HasPrefix(next.Payload, tx.Payload) {
			air = append(air, tx)
		}
	}
	return air
}

func TestMACNRKeepsItsTimeAcrossTheSFNWrap(t *testing.T) {
	for _, scs := range []rrc.SubcarrierSpacing{15, 30} {
		scene := warningScene(t, 35*time.Second, spacing(scs))
		pdus := likeOCUDU(scene)

		var want []pcap.Record
		for i, tx := range recordedAir(scene, pdus) {
			record := pcap.Record{
				Frame: i + 1, Time: pdus[i].Time, Format: pcap.MACNR, Channel: tx.Channel, Payload: pdus[i].Payload,
				Cell: rrc.Some(tx.Cell), Subframe: rrc.Some(pcap.Subframe(scene.Elapsed(tx.Slot).Milliseconds())),
			}
			if scs == 15 {
				record.Slot = rrc.Some(tx.Slot)
			}
			first, last, _ := record.Slots(scs)
			if tx.Slot < first || tx.Slot > last || last-first != rrc.Slot(scs/30) {
				t.Errorf("slot %d is taken for one from %d to %d", tx.Slot, first, last)
			}
			want = append(want, record)
		}
		wantSame(t, readAll(t, macnr.Capture(macnr.Framed, pdus)), want)
		wantSame(t, readAll(t, macnr.Capture(macnr.UDP, pdus)), want)
	}
}

func TestTheTimestampsCountTheSFNCyclesOfASilence(t *testing.T) {
	const cycle = 10240
	cases := map[string]struct {
		sfn, subframe int
		after         time.Duration
		want          pcap.Subframe
	}{
		"the same subframe":             {sfn: 1000, want: 10000},
		"over the wrap":                 {sfn: 2, subframe: 3, after: 263 * time.Millisecond, want: cycle + 23},
		"timestamps that stand still":   {sfn: 900, want: cycle + 9000},
		"timestamps that go back":       {sfn: 1001, after: -time.Hour, want: 10010},
		"a record slightly behind":      {sfn: 999, subframe: 9, after: time.Millisecond, want: 9999},
		"one whole cycle":               {sfn: 1000, after: 10200 * time.Millisecond, want: cycle + 10000},
		"just short of three cycles":    {sfn: 999, after: 30 * time.Second, want: 3*cycle + 9990},
		"most of a cycle, and a little": {sfn: 800, after: 9 * time.Second, want: cycle + 8000},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			records := readAll(t, macnr.Capture(macnr.Framed, []macnr.PDU{
				{Time: start, SFN: 1000, Payload: []byte{0}},
				{Time: start.Add(c.after), SFN: c.sfn, Subframe: c.subframe, Payload: []byte{0}},
			}))
			got := records[1].Subframe.Value
			if sfn, subframe := got.SFN(); got != c.want || sfn != c.sfn || subframe != c.subframe {
				t.Errorf("subframe %d (SFN %d.%d), want %d", got, sfn, subframe, c.want)
			}
		})
	}
}

func TestATimeOutOfRangeIsUnknown(t *testing.T) {
	pdus := []macnr.PDU{{Time: start, SFN: 1024}, {Time: start, Subframe: 10}}
	records := readAll(t, macnr.Capture(macnr.Framed, pdus))
	if len(records) != 2 || records[0].Subframe.Present || records[1].Subframe.Present {
		t.Errorf("%+v", records)
	}
}

// mixedTraffic is a SIB1 at 30 kHz, paging, a phone's own data and an SI message, with slot numbers.
func mixedTraffic(t *testing.T) []macnr.PDU {
	t.Helper()
	air := likeOCUDU(warningScene(t, time.Second, spacing(30)))
	return []macnr.PDU{
		{Time: start, SFN: 1023, Slot: rrc.Some(1), Payload: air[0].Payload},
		{Time: start, SFN: 1023, Slot: rrc.Some(2), RNTIType: macnr.Paging, Payload: []byte{0}},
		{Time: start, SFN: 1023, Slot: rrc.Some(3), RNTIType: macnr.Dedicated, Payload: []byte{0x3f, 0}},
		{Time: start, SFN: 0, Slot: rrc.Some(19), Payload: air[len(air)-1].Payload},
	}
}

func TestSlotNumbersAreUsedAndOtherRNTIsSkipped(t *testing.T) {
	var got []string
	for _, record := range readAll(t, macnr.Capture(macnr.UDP, mixedTraffic(t))) {
		got = append(got, fmt.Sprint(record.Frame, record.Channel, record.Subframe.Value, record.Slot.Value))
	}
	if want := []string{"1 sib1 10230 20461", "4 si 10249 20499"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTsharkReadsTheMACNRThatTestsWrite(t *testing.T) {
	fields := []string{"--enable-heuristic", "mac_nr_udp", "-T", "fields", "-E", "separator=|"}
	names := []string{"mac-nr.rnti", "mac-nr.sfn", "mac-nr.slot", "nr-rrc.messageIdentifier", "_ws.malformed"}
	for _, name := range names {
		fields = append(fields, "-e", name)
	}
	pdus := mixedTraffic(t)
	withSubframe := pdus[3]
	withSubframe.Slot = rrc.Optional[int]{}

	got := inTshark(t, macnr.Capture(macnr.UDP, append(pdus, withSubframe))).Run(fields...)
	want := "0xffff|1023|1||\n0xfffe|1023|2||\n0x4601|1023|3||\n0xffff|0|19|4370|\n0xffff|||4370|\n"
	if got != want {
		t.Errorf("tshark reads\n%swant\n%s", got, want)
	}
}

func TestMACNRThatWiresharkHasExportedIsRead(t *testing.T) {
	file := macnr.Capture(macnr.UDP, likeOCUDU(warningScene(t, time.Second)))
	exported := inTshark(t, file).Run("--enable-heuristic", "mac_nr_udp", "-U", "OSI layer 4", "-w", "-")
	wantSame(t, readAll(t, []byte(exported)), readAll(t, file))
}

// onEthernet returns the PDUs as a capture on the loopback interface has them.
func onEthernet(t testing.TB, pdus []macnr.PDU) []packet {
	t.Helper()
	noAddress := make(net.HardwareAddr, 6)
	loopback := net.IPv4(127, 0, 0, 1)

	var packets []packet
	for _, pdu := range pdus {
		buffer := gopacket.NewSerializeBuffer()
		err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true},
			&layers.Ethernet{SrcMAC: noAddress, DstMAC: noAddress, EthernetType: layers.EthernetTypeIPv4},
			&layers.IPv4{Version: 4, Protocol: layers.IPProtocolUDP, SrcIP: loopback, DstIP: loopback},
			&layers.UDP{SrcPort: 40000, DstPort: 9999},
			gopacket.Payload(pdu.UDPPayload()))
		if err != nil {
			t.Fatal(err)
		}
		packets = append(packets, whole(pdu.Time, buffer.Bytes()))
	}
	return packets
}

func TestMACNRIsFoundInDatagrams(t *testing.T) {
	const (
		ethernetAndIPOctets = 34
		bareUDP             = 149
	)
	pdus := mixedTraffic(t)
	want := readAll(t, macnr.Capture(macnr.UDP, pdus))
	packets := onEthernet(t, pdus)
	wantSame(t, readAll(t, asPcapng(binary.LittleEndian, int(layers.LinkTypeEthernet), packets)), want)

	for i, p := range packets {
		packets[i] = whole(p.info.Timestamp, p.data[ethernetAndIPOctets:])
	}
	wantSame(t, readAll(t, asPcap(binary.LittleEndian, bareUDP, packets)), want)
}

func TestTheSIRNTIIsKnownByItsValueToo(t *testing.T) {
	const linkTypeMACNR = 157
	asCRNTI := captures.Frame{Data: fromHex("020103 02ffff 030000 0700010002 01 00")}
	if got := summaries(readAll(t, captures.Write(linkTypeMACNR, asCRNTI))); !slices.Equal(got, []string{"1 si ?"}) {
		t.Errorf("got %q", got)
	}
}

func FuzzMACNR(f *testing.F) {
	var seeds [][]byte
	for _, pdu := range likeOCUDU(warningScene(f, 200*time.Millisecond, spacing(30))) {
		seeds = append(seeds, pdu.UDPPayload())
		pdu.Slot = rrc.Some(19)
		seeds = append(seeds, pdu.UDPPayload())
	}
	fuzzFormat(f, layers.LinkTypeIPv4, func(signed []byte) []byte { return captures.InIPv4(9999, signed) }, seeds...)
}
