package rrc_test

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/rrc"
)

func unhex(t testing.TB, s string) []byte {
	t.Helper()
	b, err := hex.DecodeString(s)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func fromJSON[T any](t *testing.T, data []byte) (v T) {
	t.Helper()
	if err := json.Unmarshal(data, &v); err != nil {
		t.Fatal(err)
	}
	return v
}

func profileOf(v vectors.RRC) rrc.Profile {
	if strings.HasSuffix(v.Type, "-Draft") {
		return rrc.Draft
	}
	return rrc.Standard
}

// sibsOf returns the SIBs of an SI message vector, each under its ASN.1 name.
func sibsOf(t *testing.T, v vectors.RRC) []map[string]json.RawMessage {
	type message map[string]map[string]map[string]map[string][]map[string]json.RawMessage
	return fromJSON[message](t, v.Value)["c1"]["systemInformation"]["systemInformation"]["sib-TypeAndInfo"]
}

type warningJSON struct {
	MessageIdentifier, SerialNumber, WarningType, DataCodingScheme               rrc.Octets
	WarningMessageSegment, WarningAreaCoordinates, WarningAreaCoordinatesSegment rrc.Octets
	WarningMessageSegmentType                                                    string
	WarningMessageSegmentNumber                                                  int
}

func (w warningJSON) sib(name string) rrc.SIB {
	id, serial := binary.BigEndian.Uint16(w.MessageIdentifier), binary.BigEndian.Uint16(w.SerialNumber)
	if name == "sib6" {
		return &rrc.SIB6{
			MessageIdentifier: id, SerialNumber: serial,
			WarningType: binary.BigEndian.Uint16(w.WarningType), Coordinates: w.WarningAreaCoordinates,
		}
	}
	segment := rrc.Segment{
		MessageIdentifier: id, SerialNumber: serial,
		Last: w.WarningMessageSegmentType == "lastSegment", Number: w.WarningMessageSegmentNumber,
		Contents: w.WarningMessageSegment, Coordinates: w.WarningAreaCoordinatesSegment,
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
			checkSystemInformation(t, want, profileOf(v), v.Hex)
		})
	}
	if checked != 16 {
		t.Errorf("checked %d vectors, want 16", checked)
	}
}

func checkSystemInformation(t *testing.T, want rrc.SystemInformation, profile rrc.Profile, encoded []byte) {
	t.Helper()
	if got, err := want.Append(nil, profile); err != nil || !bytes.Equal(got, encoded) {
		t.Errorf("encoded %x, %v; want %x", got, err, encoded)
	}
	got, err := rrc.ParseSystemInformation(encoded, profile)
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("decoded (-want +got): %v\n%s", err, diff)
	}
	for size := range encoded {
		if _, err := rrc.ParseSystemInformation(encoded[:size], profile); !errors.Is(err, rrc.ErrTruncated) {
			t.Fatalf("the first %d octets: got %v, want ErrTruncated", size, err)
		}
	}
}

func TestUnknownExtensionsAreSkipped(t *testing.T) {
	for name, message := range map[string]string{
		"SIB6 with a second group":           "0012110030000180" + "0280d580",
		"SIB6 with lateNonCriticalExtension": "0011110030000180" + "02abcd",
	} {
		got, err := rrc.ParseSystemInformation(unhex(t, message), rrc.Standard)
		want := []rrc.SIB{&rrc.SIB6{MessageIdentifier: 4352, SerialNumber: 0x3000, WarningType: 0x0180}}
		if diff := cmp.Diff(want, got.SIBs); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

func TestSIBsOfLaterReleasesAreCarried(t *testing.T) {
	checkSystemInformation(t, rrc.SystemInformation{SIBs: []rrc.SIB{
		&rrc.EncodedSIB{SIBType: -1 - (8 + 40), Bytes: []byte{0xab}}, // extension alternative 40
		&rrc.SIB6{MessageIdentifier: 4352, SerialNumber: 0x3000, WarningType: 0x0180},
	}}, rrc.Standard, unhex(t, "006a006ad0"+"110030000180"))
}

func TestSegmentSizeIsTheEncodedSize(t *testing.T) {
	filler := make([]byte, 300)
	for _, profile := range []rrc.Profile{rrc.Standard, rrc.Draft} {
		for _, sib := range []rrc.SIBType{rrc.TypeSIB7, rrc.TypeSIB8} {
			for _, contents := range []int{0, 1, 127, 128} {
				for coordinates := range 132 {
					first := coordinates%2 == 0
					segment := rrc.Segment{Contents: filler[:contents], DataCodingScheme: rrc.Optional[uint8]{Present: first}}
					if coordinates > 0 {
						segment.Coordinates = filler[:coordinates]
					}
					encoded, err := segment.AppendSI(nil, sib, profile)
					if want := rrc.SegmentSize(sib, profile, first, contents, coordinates); err != nil || len(encoded) != want {
						t.Fatalf("%s %s, %d+%d octets: encoded %d, %v; want %d", profile, sib, contents, coordinates, len(encoded), err, want)
					}
				}
			}
		}
	}
}

func TestValuesOutOfRangeAreNamed(t *testing.T) {
	_, err := (&rrc.Segment{Number: 64}).AppendSI(nil, rrc.TypeSIB8, rrc.Standard)
	if !errors.Is(err, rrc.ErrRange) || !strings.Contains(err.Error(), "warningMessageSegmentNumber is 64") {
		t.Errorf("got %v", err)
	}
}

func TestAnEmptySIBIsRefused(t *testing.T) {
	if _, err := rrc.ParseSystemInformation(unhex(t, "00204030"), rrc.Standard); !errors.Is(err, rrc.ErrRange) {
		t.Errorf("it gives %v", err)
	}
}

func FuzzParseSystemInformation(f *testing.F) {
	for _, v := range vectors.AllRRC(f) {
		f.Add([]byte(v.Hex), profileOf(v) == rrc.Draft)
	}
	f.Fuzz(func(t *testing.T, message []byte, draft bool) {
		profile := rrc.Standard
		if draft {
			profile = rrc.Draft
		}
		parsed, err := rrc.ParseSystemInformation(message, profile)
		if err != nil {
			return
		}
		encoded, err := parsed.Append(nil, profile)
		if err != nil {
			t.Fatalf("cannot write back what was read: %v", err)
		}
		again, err := rrc.ParseSystemInformation(encoded, profile)
		if diff := cmp.Diff(parsed, again); err != nil || diff != "" {
			t.Fatalf("%v\n%s", err, diff)
		}
	})
}

func ExampleSystemInformation() {
	earthquake := &rrc.SIB6{MessageIdentifier: 4352, SerialNumber: 0x3000, WarningType: 0x0180}
	message, err := rrc.SystemInformation{SIBs: []rrc.SIB{earthquake}}.Append(nil, rrc.Standard)
	fmt.Printf("%x %v\n", message, err)
	// Output: 0010110030000180 <nil>
}
