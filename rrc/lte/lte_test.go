package lte_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

func segment(coordinates ...byte) rrc.Segment {
	return rrc.Segment{
		MessageIdentifier: 4352, SerialNumber: 0x3000, Last: true, Number: 1,
		Contents: []byte{0xaa, 0xbb}, DataCodingScheme: rrc.Some[uint8](0x0f), Coordinates: coordinates,
	}
}

// The bytes are from Erlang's ASN.1 compiler.
var messages = []struct {
	profile rrc.Profile
	sib     lte.SIB
	hex     string
}{
	{rrc.Standard, &lte.SIB10{MessageIdentifier: 4352, SerialNumber: 0x3000, WarningType: 0x0180}, "0020110030000180"},
	{rrc.Draft, &lte.SIB10{MessageIdentifier: 4352, SerialNumber: 0x3000, WarningType: 0x0180, SecurityInformation: bytes.Repeat([]byte{0x5a}, 50)}, "00211100300001805a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a"},
	{rrc.Standard, &lte.SIB11{Segment: segment()}, "002511003000820555761e"},
	{rrc.Draft, &lte.SIB11{Segment: segment()}, "002422006001040aaaec3c"},
	{rrc.Standard, &lte.SIB12{Segment: segment()}, "004005211003000820555761e000"},
	{rrc.Standard, &lte.SIB12{Segment: segment(1, 2, 3)}, "004008e11003000820555761e020b0301020300000"},
}

func TestWarningSIBs(t *testing.T) {
	for _, m := range messages {
		want := lte.SystemInformation{SIBs: []lte.SIB{m.sib}}
		encoded, err := want.Append(nil, m.profile)
		if hex.EncodeToString(encoded) != m.hex {
			t.Errorf("%s %s: got %x, %v; want %s", m.profile, m.sib.Type(), encoded, err, m.hex)
		}
		if got, err := lte.ParseSystemInformation(encoded, m.profile); err != nil || !cmp.Equal(want, got) {
			t.Errorf("%s %s: %v\n%s", m.profile, m.sib.Type(), err, cmp.Diff(want, got))
		}
		for size := range encoded {
			if _, err := lte.ParseSystemInformation(encoded[:size], m.profile); !errors.Is(err, rrc.ErrTruncated) {
				t.Errorf("%s cut to %d octets: got %v", m.sib.Type(), size, err)
			}
		}
	}
}

func TestSegmentSizeIsTheEncodedSize(t *testing.T) {
	filler := make([]byte, 140)
	for _, profile := range []rrc.Profile{rrc.Standard, rrc.Draft} {
		for contents := range filler {
			for coordinates := range filler {
				first := contents%2 == 0
				s := rrc.Segment{Contents: filler[:contents], DataCodingScheme: rrc.Optional[uint8]{Present: first}}
				var sib lte.SIB
				if coordinates == 0 {
					s.DataCodingScheme.Present = first || profile == rrc.Draft
					sib = &lte.SIB11{Segment: s}
				} else {
					s.Coordinates = append(s.Coordinates, filler[:coordinates-1]...)
					sib = &lte.SIB12{Segment: s}
				}
				encoded, err := lte.SystemInformation{SIBs: []lte.SIB{sib}}.Append(nil, profile)
				if want := lte.SegmentSize(sib.Type(), profile, first, contents, len(s.Coordinates)); len(encoded) != want {
					t.Fatalf("%s %s, %d+%d octets: encoded %d, %v; want %d", profile, sib.Type(), contents, len(s.Coordinates), len(encoded), err, want)
				}
			}
		}
	}
}

func TestPagingBehindRecords(t *testing.T) {
	message, _ := hex.DecodeString("5880000003039111234567b0") // an S-TMSI and an IMSI, from the same compiler
	if got, err := lte.ParsePaging(message); err != nil || got != (lte.Paging{ETWS: true, CMAS: true}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func FuzzParse(f *testing.F) {
	sib1, _ := (&lte.SIB1{PLMN: rrc.PLMN{MCC: "001", MNC: "01"}, Band: 1, Messages: []lte.SchedulingInfo{{Periodicity: 8}}, WindowLength: 10}).Append(nil)
	f.Add(sib1)
	for _, m := range messages {
		encoded, _ := hex.DecodeString(m.hex)
		f.Add(encoded)
	}
	f.Fuzz(func(t *testing.T, message []byte) {
		_, _ = lte.ParsePaging(message)
		_, _ = lte.ParseSIB1(message)
		if parsed, err := lte.ParseSystemInformation(message, rrc.Standard); err == nil && parsed.SIBs != nil {
			encoded, _ := parsed.Append(nil, rrc.Standard)
			if again, err := lte.ParseSystemInformation(encoded, rrc.Standard); err != nil || !cmp.Equal(parsed, again) {
				t.Fatalf("%v\n%s", err, cmp.Diff(parsed, again))
			}
		}
	})
}

func ExamplePaging() {
	fmt.Printf("%x %x\n", lte.Paging{ETWS: true}.Append(nil), lte.Paging{CMAS: true}.Append(nil))
	// Output: 10 0b00
}
