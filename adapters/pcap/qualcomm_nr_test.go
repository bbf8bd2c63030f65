package pcap_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/gopacket/gopacket/layers"

	"github.com/nrcast/nrcast/internal/testkit/captures"
)

// qualcommHeaders has a header of BCCH-DL-SCH for each layout, from physical cell 7.
var qualcommHeaders = map[string]string{
	"version 9":  "09000000 0f9000 0700 34a70900 00000000 02 00000000 0000",
	"version 14": "0e000000 0f9000 0700 34a70900 000000 02 00000000 0000",
	"version 17": "11000000 0f9000 0700 0000000000000000 34a70900 000000 02 00000000 0000",
	"version 19": "13000000 0f9000 0700 0000000000000000 34a70900 000000 02 00000000 0000 00",
	"version 26": "1a000000 118000 0700 0000000000000000 34a70900 000000 02 00000000 0000 00000000",
}

func inQCSupersDatagram(log []byte) []byte { return captures.InIPv4(47928, log) }

func TestEachVersionOfQualcommsLogGivesItsMessagesAndTheirCells(t *testing.T) {
	first, second := twoSIB1s(t)
	for name, header := range qualcommHeaders {
		t.Run(name, func(t *testing.T) {
			logs := [][]byte{after(header, first), after(header, second), after(header, []byte{0}), after(header, nil)}
			logs[1][7] = 8    // another physical cell
			logs[3][0] = 0x7f // an unknown version
			var frames []captures.Frame
			for _, log := range logs {
				frames = append(frames, captures.Frame{Data: inQCSupersDatagram(log)})
			}
			file := captures.Write(layers.LinkTypeIPv4, frames...)

			want := []string{"1 sib1 0x0", "2 sib1 0x1", "3 si 0x0"}
			if got := summaries(readAll(t, file)); !slices.Equal(got, want) {
				t.Errorf("got %q, want %q", got, want)
			}
			if unread := drained(t, bytes.NewReader(file)).Unread(); len(unread) != 1 || unread[0].First != 4 {
				t.Errorf("unread: %+v", unread)
			}
		})
	}
}

func FuzzQualcommNR(f *testing.F) {
	sib1, _ := twoSIB1s(f)
	fuzzFormat(f, layers.LinkTypeIPv4, inQCSupersDatagram,
		after(qualcommHeaders["version 9"], sib1), after(qualcommHeaders["version 26"], sib1))
}
