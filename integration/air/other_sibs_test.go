package air_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/testkit/tshark"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// Each random SI message is parsed and written again, so tshark finds its warnings
// only if we have found the end of every SIB before them.
func TestTsharkFindsTheWarningsBehindLTEsOtherSIBs(t *testing.T) {
	t.Parallel()
	var want [][]string
	file := tshark.Capture(t, func(w *pcap.Writer) {
		for _, v := range vectors.AllLTESI(t) {
			parsed, err := lte.ParseSystemInformation(v.Hex, rrc.Standard)
			if err != nil {
				t.Fatal(err)
			}
			message, err := parsed.Append(nil, rrc.Standard)
			if err != nil {
				t.Fatal(err)
			}
			w.Air(time.Unix(0, 0), plugin.Transmission{Channel: rrc.ChannelLTESI, Payload: message})
			var serials []string
			for _, serial := range v.SerialNumbers {
				serials = append(serials, fmt.Sprintf("%04x", serial))
			}
			want = append(want, serials)
		}
	})

	// SIB12 has a field of its own, so tshark does not keep the order of the warnings.
	var got [][]string
	for _, packet := range file.Fields("frame", "lte-rrc.serialNumber", "lte-rrc.serialNumber_r9") {
		got = append(got, strings.FieldsFunc(packet, func(r rune) bool { return r == '|' || r == ',' }))
	}
	if diff := cmp.Diff(want, got, cmpopts.SortSlices(strings.Compare)); diff != "" {
		t.Errorf("tshark reads (-want +got):\n%s", diff)
	}
}
