package rrc_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/malformed"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/rrc"
)

// warningJSON is a SIB6, SIB7 or SIB8 as the vectors have it.
type warningJSON struct {
	MessageIdentifier             rrc.Octets
	SerialNumber                  rrc.Octets
	WarningType                   rrc.Octets
	WarningAreaCoordinates        rrc.Octets
	WarningMessageSegmentType     string
	WarningMessageSegmentNumber   int
	WarningMessageSegment         rrc.Octets
	DataCodingScheme              rrc.Octets
	WarningAreaCoordinatesSegment rrc.Octets
}

func (w warningJSON) sib(name string) rrc.SIB {
	id := binary.BigEndian.Uint16(w.MessageIdentifier)
	serial := binary.BigEndian.Uint16(w.SerialNumber)
	if name == "sib6" {
		return &rrc.SIB6{
			MessageIdentifier: id,
			SerialNumber:      serial,
			WarningType:       binary.BigEndian.Uint16(w.WarningType),
			Coordinates:       w.WarningAreaCoordinates,
		}
	}

	segment := rrc.Segment{
		MessageIdentifier: id,
		SerialNumber:      serial,
		Last:              w.WarningMessageSegmentType == "lastSegment",
		Number:            w.WarningMessageSegmentNumber,
		Contents:          w.WarningMessageSegment,
		Coordinates:       w.WarningAreaCoordinatesSegment,
	}
	if w.DataCodingScheme != nil {
		segment.DataCodingScheme = rrc.Some(w.DataCodingScheme[0])
	}
	if name == "sib7" {
		return &rrc.SIB7{Segment: segment}
	}
	return &rrc.SIB8{Segment: segment}
}

func TestWarningVectors(t *testing.T) {
	checked := 0
	for _, v := range vectors.AllRRC(t) {
		if !strings.HasPrefix(v.Type, "BCCH-DL-SCH") || !bytes.Contains(v.Value, []byte("serialNumber")) {
			continue
		}
		checked++
		t.Run(v.Name, func(t *testing.T) {
			var want rrc.SystemInformation
			for _, sib := range sibsOf(t, v) {
				for name, value := range sib {
					want.SIBs = append(want.SIBs, fromJSON[warningJSON](t, value).sib(name))
				}
			}
			systemInformationCodec(profileOf(v)).check(t, want, v.Hex)
		})
	}
	if checked != 16 {
		t.Errorf("checked %d vectors, want 16", checked)
	}
}

func earthquakeSIB6() *rrc.SIB6 {
	return &rrc.SIB6{MessageIdentifier: 4352, SerialNumber: 0x3000, WarningType: 0x0180}
}

func TestUnknownExtensionsAreSkipped(t *testing.T) {
	tests := map[string]string{
		"SIB6 with a second group":           "0012110030000180" + "0280d580",
		"SIB6 with lateNonCriticalExtension": "0011110030000180" + "02abcd",
	}
	for name, message := range tests {
		t.Run(name, func(t *testing.T) {
			want := rrc.SystemInformation{SIBs: []rrc.SIB{earthquakeSIB6()}}
			si := systemInformationCodec(rrc.Standard)
			si.checkParses(t, want, unhex(t, message))
			malformed.CheckTruncations(t, unhex(t, message), si.parseError)
		})
	}
}

func TestWarningsAreFoundBehindEveryOtherSIB(t *testing.T) {
	for _, want := range vectors.AllNRSI(t) {
		message, err := rrc.ParseSystemInformation(want.Hex, rrc.Standard)
		vectors.CheckSI(t, want, message.SIBs, err)
	}
}

func TestSIBsOfLaterReleasesAreCarried(t *testing.T) {
	const index = 8 + 40 // alternative 40 after the 8 of the root
	unknown := &rrc.EncodedSIB{SIBType: -1 - index, Bytes: []byte{0xab}}
	message := rrc.SystemInformation{SIBs: []rrc.SIB{unknown, earthquakeSIB6()}}
	systemInformationCodec(rrc.Standard).check(t, message, unhex(t, "006a006ad0"+"110030000180"))
}

func TestSegmentSizeIsTheEncodedSize(t *testing.T) {
	for _, profile := range []rrc.Profile{rrc.Standard, rrc.Draft} {
		for _, sib := range []rrc.SIBType{rrc.TypeSIB7, rrc.TypeSIB8} {
			t.Run(fmt.Sprint(profile, " ", sib), func(t *testing.T) {
				// A length takes a second octet from 128 on.
				for _, contents := range []int{0, 1, 127, 128} {
					for coordinates := range 132 {
						checkSegmentSize(t, sib, profile, contents, coordinates)
					}
				}
			})
		}
	}
}

func checkSegmentSize(t *testing.T, sib rrc.SIBType, profile rrc.Profile, contents, coordinates int) {
	t.Helper()
	first := coordinates%2 == 0
	segment := rrc.Segment{Contents: make([]byte, contents), DataCodingScheme: rrc.Optional[uint8]{Present: first}}
	if coordinates > 0 {
		segment.Coordinates = make([]byte, coordinates)
	}

	encoded, err := segment.AppendSI(nil, sib, profile)
	want := rrc.SegmentSize(sib, profile, first, contents, coordinates)
	if err != nil || len(encoded) != want {
		t.Fatalf("%d+%d octets: encoded %d, %v; want %d", contents, coordinates, len(encoded), err, want)
	}
}

func TestValuesOutOfRangeAreNamed(t *testing.T) {
	segment := rrc.Segment{Number: 64}
	_, err := segment.AppendSI(nil, rrc.TypeSIB8, rrc.Standard)
	if !errors.Is(err, rrc.ErrRange) || !strings.Contains(err.Error(), "warningMessageSegmentNumber is 64") {
		t.Errorf("got %v", err)
	}
}

func TestAnEmptySIBIsRefused(t *testing.T) {
	_, err := rrc.ParseSystemInformation(unhex(t, "00204030"), rrc.Standard)
	const want = "SystemInformation: value out of range: " +
		"sib-TypeAndInfo[0].sib11 at bit 18 is empty, and an open type has at least one octet"
	if !errors.Is(err, rrc.ErrRange) || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func FuzzParseSystemInformation(f *testing.F) {
	for _, v := range vectors.AllRRC(f) {
		f.Add([]byte(v.Hex), profileOf(v) == rrc.Draft)
	}
	f.Fuzz(func(t *testing.T, message []byte, draft bool) {
		si := systemInformationCodec(draftIf(draft))
		if parsed, err := si.parse(message); err == nil {
			si.checkRoundTrip(t, parsed)
		}
	})
}

func ExampleSystemInformation() {
	earthquake := &rrc.SIB6{MessageIdentifier: 4352, SerialNumber: 0x3000, WarningType: 0x0180}
	message, err := rrc.SystemInformation{SIBs: []rrc.SIB{earthquake}}.Append(nil, rrc.Standard)
	fmt.Printf("%x %v\n", message, err)
	// Output: 0010110030000180 <nil>
}

func ExampleParseSystemInformation_truncated() {
	_, err := rrc.ParseSystemInformation([]byte{0x00, 0x10, 0x11, 0x00, 0x30}, rrc.Standard)
	fmt.Println(errors.Is(err, rrc.ErrTruncated))
	fmt.Println(errors.Unwrap(err))
	// Output:
	// true
	// message is truncated: sib-TypeAndInfo[0].sib6.serialNumber at bit 32 needs 16 bits, with 8 left
}
