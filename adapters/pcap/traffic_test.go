package pcap_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/testkit/captures"
	"github.com/nrcast/nrcast/internal/testkit/macnr"
)

func TestACaptureWithoutABroadcastSaysWhatItHoldsAndHowToRecordOne(t *testing.T) {
	var ngap bytes.Buffer
	pcap.NewWriter(&ngap).NGAP(start, []byte{0})
	data := macnr.PDU{Time: start, RNTIType: macnr.Dedicated}
	lte := []captures.Frame{{Data: fromHex("010101 01 0b00")}, {Data: fromHex("010003 01 00")}}

	cases := map[string]struct {
		file          []byte
		holds, advice string
	}{
		"nothing": {captures.Write(1), "no frames", "QCSuper"},
		"NGAP":    {ngap.Bytes(), "NGAP (1)", "pcap.mac_enable"},
		"a gNB":   {macnr.Capture(macnr.UDP, []macnr.PDU{data, data}), "signalling or data (2)", "macpdu2wireshark"},
		"an eNB":  {captures.Write(captures.LinkTypeMACLTE, lte...), "paging (1); a phone's own", "WRITE_SIB_PCAP"},
		"a phone": {gsmtapLog(after(v2(0x01, 1), nil), after(v2(0x0c, 8), nil)), "2G and 3G (2)", "flight mode"},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			err := drained(t, bytes.NewReader(c.file)).CheckBroadcast()
			if !errors.Is(err, pcap.ErrNoBroadcast) || !strings.Contains(err.Error(), c.holds) ||
				!strings.Contains(err.Error(), c.advice) {
				t.Errorf("got %v, want %q and %q", err, c.holds, c.advice)
			}
		})
	}
}
