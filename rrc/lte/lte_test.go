package lte_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/testkit/malformed"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

func unhex(t testing.TB, s string) []byte {
	t.Helper()
	b, err := hex.DecodeString(s)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func earthquakeSIB10(securityInformation []byte) *lte.SIB10 {
	return &lte.SIB10{
		MessageIdentifier:   4352,
		SerialNumber:        0x3000,
		WarningType:         0x0180,
		SecurityInformation: securityInformation,
	}
}

func segment(coordinates ...byte) rrc.Segment {
	return rrc.Segment{
		MessageIdentifier: 4352,
		SerialNumber:      0x3000,
		Last:              true,
		Number:            1,
		Contents:          []byte{0xaa, 0xbb},
		DataCodingScheme:  rrc.Some[uint8](0x0f),
		Coordinates:       coordinates,
	}
}

// The bytes of these SI messages are from Erlang's ASN.1 compiler.
var messages = []struct {
	name    string
	profile rrc.Profile
	sib     lte.SIB
	hex     string
}{
	{
		name:    "SIB10",
		profile: rrc.Standard,
		sib:     earthquakeSIB10(nil),
		hex:     "0020110030000180",
	},
	{
		name:    "draft SIB10",
		profile: rrc.Draft,
		sib:     earthquakeSIB10(bytes.Repeat([]byte{0x5a}, 50)),
		hex:     "0021110030000180" + strings.Repeat("5a", 50),
	},
	{
		name:    "SIB11",
		profile: rrc.Standard,
		sib:     &lte.SIB11{Segment: segment()},
		hex:     "002511003000820555761e",
	},
	{
		name:    "draft SIB11",
		profile: rrc.Draft,
		sib:     &lte.SIB11{Segment: segment()},
		hex:     "002422006001040aaaec3c",
	},
	{
		name:    "SIB12",
		profile: rrc.Standard,
		sib:     &lte.SIB12{Segment: segment()},
		hex:     "004005211003000820555761e000",
	},
	{
		name:    "SIB12 with coordinates",
		profile: rrc.Standard,
		sib:     &lte.SIB12{Segment: segment(1, 2, 3)},
		hex:     "004008e11003000820555761e020b0301020300000",
	},
}

func systemInformationError(profile rrc.Profile) func([]byte) error {
	return func(message []byte) error {
		_, err := lte.ParseSystemInformation(message, profile)
		return err
	}
}

func sib1Error(message []byte) error {
	_, err := lte.ParseSIB1(message)
	return err
}

func pagingError(message []byte) error {
	_, err := lte.ParsePaging(message)
	return err
}

// checkRoundTrip checks that the message can be encoded and is the same when parsed.
func checkRoundTrip(t *testing.T, want lte.SystemInformation, profile rrc.Profile) []byte {
	t.Helper()
	encoded, err := want.Append(nil, profile)
	if err != nil {
		t.Fatal(err)
	}
	got, err := lte.ParseSystemInformation(encoded, profile)
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Fatalf("parsed (-want +got): %v\n%s", err, diff)
	}
	return encoded
}

func TestWarningSIBs(t *testing.T) {
	for _, m := range messages {
		t.Run(m.name, func(t *testing.T) {
			encoded := checkRoundTrip(t, lte.SystemInformation{SIBs: []lte.SIB{m.sib}}, m.profile)
			if hex.EncodeToString(encoded) != m.hex {
				t.Errorf("got %x, want %s", encoded, m.hex)
			}
			malformed.CheckTruncations(t, encoded, systemInformationError(m.profile))
		})
	}
}

func TestWarningsAreFoundBehindEveryOtherSIB(t *testing.T) {
	for _, want := range vectors.AllLTESI(t) {
		message, err := lte.ParseSystemInformation(want.Hex, rrc.Standard)
		vectors.CheckSI(t, want, message.SIBs, err)
	}
}

func TestASIBWithAStructIsNotTakenAsBytes(t *testing.T) {
	sib := &lte.EncodedSIB{SIBType: lte.TypeSIB10, Bytes: make([]byte, 7)}
	_, err := lte.SystemInformation{SIBs: []lte.SIB{sib}}.Append(nil, rrc.Standard)
	if !errors.Is(err, rrc.ErrUnsupported) {
		t.Errorf("got %v", err)
	}
}

func TestSIB1NamesTheSIBsAfterSIB21(t *testing.T) {
	sib1, err := lte.ParseSIB1(unhex(t, "404004030001000000182800033e020a0e1a2580")) // from pycrate
	if err != nil {
		t.Fatal(err)
	}
	const want = "[SIB18 SIB19 SIB21 SIB24 SIB26a SIB29]"
	if got := fmt.Sprint(sib1.Messages[0].SIBs); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func smallSIB1(t testing.TB) []byte {
	t.Helper()
	sib1 := lte.SIB1{
		PLMN:         rrc.PLMN{MCC: "001", MNC: "01"},
		Band:         1,
		Messages:     []lte.SchedulingInfo{{Periodicity: 8}},
		WindowLength: 10,
	}
	encoded, err := sib1.Append(nil)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func TestTruncatedSIB1AndSIB2(t *testing.T) {
	malformed.CheckTruncations(t, smallSIB1(t), sib1Error)

	sib2 := &lte.SIB2{ModificationPeriodCoeff: 4, DefaultPagingCycle: 64, NB: lte.NB{FrameSpacing: 2, Ns: 1}}
	encoded := checkRoundTrip(t, lte.SystemInformation{SIBs: []lte.SIB{sib2}}, rrc.Standard)
	malformed.CheckTruncations(t, encoded, systemInformationError(rrc.Standard))
}

// The inputs are spelled out field by field from the ASN.1, and the expected bits
// are counted from them.
func TestErrorsNameTheFieldAndTheBit(t *testing.T) {
	// Bits 0 to 8: c1, systemInformation, systemInformation-r8, no extension, one SIB.
	const siHeader = "0 0 0 0 00000 "

	tests := []struct {
		name  string
		parse func([]byte) error
		bits  string
		cause error
		want  string
	}{
		{
			// The open type has 8 octets, and starts at bit 25.
			name:  "a field in an open type",
			parse: systemInformationError(rrc.Standard),
			bits:  siHeader + "1 0000000 00001000 0 00 0000000000000000 0000",
			cause: rrc.ErrTruncated,
			want:  "sib-TypeAndInfo[0].sib12.serialNumber at bit 44 needs 16 bits, with 4 left",
		},
		{
			// rach-ConfigCommon starts at bit 18, and its ra-SupervisionInfo at bit 30.
			name:  "a field that is only stepped over",
			parse: systemInformationError(rrc.Standard),
			bits:  siHeader + "0 0000 0 00 0 0 0 0000 00 0000 1111",
			cause: rrc.ErrRange,
			want: "index of sib-TypeAndInfo[0].sib2.radioResourceConfigCommon.rach-ConfigCommon." +
				"ra-SupervisionInfo.preambleTransMax at bit 30 is 15, not in 0..10",
		},
		{
			// The first SIB is an empty SIB9. The second is a SIB4 with one neighbour, from bit 29 on.
			name:  "a SIB that is only stepped over",
			parse: systemInformationError(rrc.Standard),
			bits:  "0 0 0 0 00001  0 0111 0 0  0 0010 0 100 0000  0 111111111",
			cause: rrc.ErrRange,
			want:  "sib-TypeAndInfo[1].sib4.intraFreqNeighCellList[0].physCellId at bit 30 is 511, not in 0..503",
		},
		{
			name:  "SIB1",
			parse: sib1Error,
			bits:  "0 1 000 0 110",
			cause: rrc.ErrRange,
			want:  "length of cellAccessRelatedInfo.plmn-IdentityList at bit 6 is 7, not in 1..6",
		},
		{
			name:  "Paging",
			parse: pagingError,
			bits:  "0 1000 0000 0 0 0 00000000 0000",
			cause: rrc.ErrTruncated,
			want:  "pagingRecordList[0].ue-Identity.s-TMSI.m-TMSI at bit 20 needs 32 bits, with 4 left",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			err := test.parse(malformed.Bits(t, test.bits))
			want := test.cause.Error() + ": " + test.want
			if !errors.Is(err, test.cause) || !strings.HasSuffix(err.Error(), want) {
				t.Errorf("got  %v\nwant %s", err, want)
			}
		})
	}
}

func TestSegmentSizeIsTheEncodedSize(t *testing.T) {
	const maxOctets = 140 // a length takes a second octet from 128 on
	for _, profile := range []rrc.Profile{rrc.Standard, rrc.Draft} {
		t.Run(profile.String(), func(t *testing.T) {
			for contents := range maxOctets {
				first := contents%2 == 0
				s := rrc.Segment{Contents: make([]byte, contents)}

				s.DataCodingScheme.Present = first || profile == rrc.Draft
				want := lte.SegmentSize(lte.TypeSIB11, profile, first, contents, 0)
				checkSize(t, &lte.SIB11{Segment: s}, profile, want)

				s.DataCodingScheme.Present = first
				for coordinates := range maxOctets {
					if coordinates > 0 {
						s.Coordinates = make([]byte, coordinates)
					}
					want := lte.SegmentSize(lte.TypeSIB12, profile, first, contents, coordinates)
					checkSize(t, &lte.SIB12{Segment: s}, profile, want)
				}
			}
		})
	}
}

func checkSize(t *testing.T, sib lte.SIB, profile rrc.Profile, want int) {
	t.Helper()
	encoded, err := lte.SystemInformation{SIBs: []lte.SIB{sib}}.Append(nil, profile)
	if err != nil || len(encoded) != want {
		t.Fatalf("%s %+v: encoded %d octets, %v; want %d", sib.Type(), sib, len(encoded), err, want)
	}
}

func TestPagingBehindRecords(t *testing.T) {
	message := unhex(t, "5880000003039111234567b0") // an S-TMSI and an IMSI, from Erlang's ASN.1 compiler
	got, err := lte.ParsePaging(message)
	if err != nil || got != (lte.Paging{ETWS: true, CMAS: true}) {
		t.Errorf("got %+v, %v", got, err)
	}
	malformed.CheckTruncations(t, message, pagingError)
}

func FuzzParse(f *testing.F) {
	f.Add(smallSIB1(f))
	for _, m := range messages {
		f.Add(unhex(f, m.hex))
	}
	for _, v := range vectors.AllLTESI(f) {
		f.Add([]byte(v.Hex))
	}
	f.Fuzz(func(t *testing.T, message []byte) {
		parsed, siErr := lte.ParseSystemInformation(message, rrc.Standard)
		if siErr == nil && parsed.SIBs != nil {
			checkRoundTrip(t, parsed, rrc.Standard)
		}
		for _, err := range []error{siErr, sib1Error(message), pagingError(message)} {
			if err != nil && !strings.Contains(err.Error(), " at bit ") {
				t.Errorf("%q does not say where", err)
			}
		}
	})
}

func ExamplePaging() {
	fmt.Printf("%x %x\n", lte.Paging{ETWS: true}.Append(nil), lte.Paging{CMAS: true}.Append(nil))
	// Output: 10 0b00
}
