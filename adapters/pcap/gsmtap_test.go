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

// The headers of version 3 are what SCAT writes: with a time, an ARFCN and a physical cell;
// with an SFN and a subframe in place of the time; and with an ARFCN alone.
const (
	v3NRBCCH  = "0300000a05030002 0000000c000000006955b90000001388 000200040009a734 000500020007 fffe"
	v3LTEBCCH = "0300000a04030003 00020004000104e2 000500020007 0008000400000200 000900020005 fffe"
	v3LTEPCCH = "0300000504030007 00020004000104e2 fffe"
)

// v2 returns a header of version 2 as QCSuper writes it, with no ARFCN.
func v2(kind, subtype byte) string {
	return fmt.Sprintf("0204%02x00 0000 0000 00000000 %02x000000", kind, subtype)
}

func inGSMTAP(datagram []byte) []byte { return captures.InIPv4(captures.GSMTAPPort, datagram) }

func gsmtapLog(datagrams ...[]byte) []byte {
	var frames []captures.Frame
	for _, datagram := range datagrams {
		frames = append(frames, captures.Frame{Data: inGSMTAP(datagram)})
	}
	return captures.Write(layers.LinkTypeIPv4, frames...)
}

func after(header string, message []byte) []byte { return append(fromHex(header), message...) }

func TestEachLayoutOfGSMTAPGivesItsMessage(t *testing.T) {
	message := []byte{0, 0xff, 0xfe}
	cases := map[string]struct {
		header string
		want   rrc.Channel
	}{
		"version 2":             {v2(0x0d, 5), rrc.ChannelLTESI},
		"version 2, paging":     {v2(0x0d, 6), rrc.ChannelLTEPaging},
		"version 3":             {v3LTEBCCH, rrc.ChannelLTESI},
		"version 3, paging":     {v3LTEPCCH, rrc.ChannelLTEPaging},
		"version 3, NR":         {v3NRBCCH, rrc.ChannelSI},
		"version 3, no end tag": {"0300000405030002 000200040009a734", rrc.ChannelSI},
		"early SCAT, NR":        {"03072100 0000 0000 00000000 01000000 000000006955b900 00000005", rrc.ChannelSI},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			got := readAll(t, gsmtapLog(after(c.header, message)))
			if len(got) != 1 || got[0].Channel != c.want || !bytes.Equal(got[0].Payload, message) {
				t.Errorf("%+v", got)
			}
		})
	}
}

func TestTsharkFindsTheSameMessagesInGSMTAP(t *testing.T) {
	scene := warningScene(t, time.Second, airtest.LTE, airtest.Cells(2))
	file := captures.GSMTAP(15, scene.Sent)
	names := map[string]rrc.Channel{
		"SystemInformationBlockType1": rrc.ChannelLTESIB1,
		"SystemInformation":           rrc.ChannelLTESI,
		"Paging":                      rrc.ChannelLTEPaging,
	}

	var want []string
	for _, line := range inTshark(t, file).Fields("lte_rrc", "frame.number", "gsmtap.arfcn", "_ws.col.Info") {
		fields := strings.Split(line, "|")
		want = append(want, fmt.Sprintf("%s %s 0x%s", fields[0], names[strings.Fields(fields[2])[0]], fields[1]))
	}
	got := summaries(readAll(t, file))
	first := slices.IndexFunc(got, func(line string) bool { return strings.Contains(line, "sib1") })
	if len(got) != len(scene.Sent) || !slices.Equal(got[first:], want[first:]) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestInAPhonesLogAMessageIsOfTheLatestSIB1OnItsCarrier(t *testing.T) {
	first, second := twoSIB1s(t, airtest.LTE)
	nr, _ := twoSIB1s(t)
	otherPhysicalCell := strings.Replace(v3LTEBCCH, "000500020007", "000500020008", 1)
	si := []byte{0}

	got := summaries(readAll(t, gsmtapLog(
		after(v2(0x0d, 6), si), after(v2(0x0d, 5), first), after(v2(0x0d, 5), si),
		after(v2(0x0d, 5), second), after(v2(0x0c, 8), si), after(v2(0x0d, 1), si), after(v2(0x0d, 6), si),
		after(v3LTEBCCH, first), after(otherPhysicalCell, second), after(v3NRBCCH, nr), after(v3LTEBCCH, si),
	)))
	want := []string{
		"1 lte-paging ?", "2 lte-sib1 0x0", "3 lte-si 0x0", "4 lte-sib1 0x1", "7 lte-paging 0x1",
		"8 lte-sib1 0x0", "9 lte-sib1 0x1", "10 sib1 0x0", "11 lte-si 0x0",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWhatMayHoldAWarningInGSMTAPIsNamedAsUnread(t *testing.T) {
	cases := map[string]string{
		"2G cell broadcast":      v2(0x01, 0x0f),
		"NB-IoT":                 v2(0x0d, 20),
		"outside its SI message": "030000030503020e fffe",
		"unknown layout":         "0300000505030002 000200ff",
	}
	for why, header := range cases {
		t.Run(why, func(t *testing.T) {
			file := gsmtapLog(after(v2(0x01, 1), nil), after(header, nil), after(header, nil))
			got := drained(t, bytes.NewReader(file)).Unread()
			if len(got) != 1 || got[0] != (pcap.Unread{Why: got[0].Why, First: 2, Frames: 2}) ||
				!strings.Contains(got[0].Why, why) {
				t.Errorf("%+v", got)
			}
		})
	}
}

func FuzzGSMTAP(f *testing.F) {
	lte, _ := twoSIB1s(f, airtest.LTE)
	nr, _ := twoSIB1s(f)
	fuzzFormat(f, layers.LinkTypeIPv4, inGSMTAP,
		after(v2(0x0d, 5), lte), after(v3LTEBCCH, lte), after(v3NRBCCH, nr), after(v3LTEPCCH, []byte{0x0b, 0}))
}
