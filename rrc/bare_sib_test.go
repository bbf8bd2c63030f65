package rrc_test

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/rrc"
)

// loneWarningSIB returns the SIB of a vector that is an SI message with nothing but
// SIB6, SIB7 or SIB8, and nil for any other vector.
func loneWarningSIB(t testing.TB, vector vectors.RRC) (rrc.SIB, rrc.Profile) {
	t.Helper()
	profile := rrc.Standard
	if strings.HasSuffix(vector.Type, "-Draft") {
		profile = rrc.Draft
	}
	if !strings.HasPrefix(vector.Type, "BCCH-DL-SCH-Message") || !bytes.Contains(vector.Value, []byte("serialNumber")) {
		return nil, profile
	}
	si, err := rrc.ParseSystemInformation(vector.Hex, profile)
	if err != nil {
		t.Fatalf("%s: %v", vector.Name, err)
	}
	if len(si.SIBs) != 1 {
		return nil, profile
	}
	return si.SIBs[0], profile
}

// appendBareAndSI returns a warning SIB both as a bare SIB and as an SI message.
func appendBareAndSI(t testing.TB, sib rrc.SIB, profile rrc.Profile) (bare, message []byte) {
	t.Helper()
	var bareErr, messageErr error
	switch sib := sib.(type) {
	case *rrc.SIB6:
		bare, bareErr = sib.AppendBare(nil)
		message, messageErr = sib.AppendSI(nil)
	case *rrc.SIB7:
		bare, bareErr = sib.AppendBare(nil, sib.Type(), profile)
		message, messageErr = sib.AppendSI(nil, sib.Type(), profile)
	case *rrc.SIB8:
		bare, bareErr = sib.AppendBare(nil, sib.Type(), profile)
		message, messageErr = sib.AppendSI(nil, sib.Type(), profile)
	}
	if err := errors.Join(bareErr, messageErr); err != nil {
		t.Fatal(err)
	}
	return bare, message
}

// bitsWithoutPadding returns the bits of an encoding up to its last 1.
func bitsWithoutPadding(encoded []byte) string {
	var bits strings.Builder
	for _, octet := range encoded {
		fmt.Fprintf(&bits, "%08b", octet)
	}
	return strings.TrimRight(bits.String(), "0")
}

func TestBareSIBIsItsSIMessageWithoutTheHeader(t *testing.T) {
	const headerBits = 14
	seen := make(map[rrc.SIBType]bool)
	for _, vector := range vectors.AllRRC(t) {
		sib, profile := loneWarningSIB(t, vector)
		if sib == nil {
			continue
		}
		seen[sib.Type()] = true
		t.Run(vector.Name, func(t *testing.T) {
			bare, message := appendBareAndSI(t, sib, profile)
			if !bytes.Equal(message, vector.Hex) {
				t.Errorf("the SI message is %x, want %x", message, []byte(vector.Hex))
			}
			if bitsWithoutPadding(bare) != bitsWithoutPadding(vector.Hex)[headerBits:] {
				t.Errorf("the bare SIB is %x, and the SI message %x", bare, []byte(vector.Hex))
			}
			if sib6, ok := sib.(*rrc.SIB6); ok && rrc.SIB6Size(len(sib6.Coordinates)) != len(vector.Hex) {
				t.Errorf("SIB6Size is %d, want %d", rrc.SIB6Size(len(sib6.Coordinates)), len(vector.Hex))
			}

			parsed, err := rrc.ParseBareSIB(bare, sib.Type(), profile)
			if diff := cmp.Diff(sib, parsed); err != nil || diff != "" {
				t.Errorf("%v\n%s", err, diff)
			}
			if _, err := rrc.ParseBareSIB(bare[:len(bare)-1], sib.Type(), profile); !errors.Is(err, rrc.ErrTruncated) {
				t.Errorf("without its last octet: got %v", err)
			}
		})
	}
	if !seen[rrc.TypeSIB6] || !seen[rrc.TypeSIB7] || !seen[rrc.TypeSIB8] {
		t.Errorf("the vectors have only %v", seen)
	}
}

func TestBareSIBOfTheWrongType(t *testing.T) {
	if _, err := rrc.ParseBareSIB(make([]byte, 20), rrc.TypeSIB20, rrc.Standard); !errors.Is(err, rrc.ErrUnsupported) {
		t.Errorf("parsing SIB20: got %v", err)
	}
	if _, err := new(rrc.Segment).AppendBare(nil, rrc.TypeSIB6, rrc.Standard); !errors.Is(err, rrc.ErrRange) {
		t.Errorf("a segment of SIB6: got %v", err)
	}
}

func FuzzParseBareSIB(f *testing.F) {
	for _, vector := range vectors.AllRRC(f) {
		if sib, profile := loneWarningSIB(f, vector); sib != nil {
			bare, _ := appendBareAndSI(f, sib, profile)
			f.Add(bare, uint8(sib.Type()), uint8(profile))
		}
	}
	f.Fuzz(func(t *testing.T, encoded []byte, sibType, profile uint8) {
		sib, err := rrc.ParseBareSIB(encoded, rrc.SIBType(sibType), rrc.Profile(profile))
		if err != nil {
			return
		}
		bare, _ := appendBareAndSI(t, sib, rrc.Profile(profile))
		again, err := rrc.ParseBareSIB(bare, sib.Type(), rrc.Profile(profile))
		if diff := cmp.Diff(sib, again); err != nil || diff != "" {
			t.Errorf("%v\n%s", err, diff)
		}
	})
}
