package aper_test

import (
	"encoding/hex"
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/asn1/aper"
)

func unhex(t *testing.T, s string) []byte {
	t.Helper()
	b, err := hex.DecodeString(s)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// A description is what a user of the package writes for a Go type.
type description[T any] func(*aper.Codec, *T)

// betweenBooleans describes SEQUENCE { before BOOLEAN, value T, behind BOOLEAN } with
// both booleans true, which shows where a value is padded and where it ends.
func betweenBooleans[T any](describe description[T], value *T) func(*aper.Codec) {
	return func(c *aper.Codec) {
		isTrue := 1
		aper.Integer(c, &isTrue, 0, 1)
		describe(c, value)
		aper.Integer(c, &isTrue, 0, 1)
		if isTrue != 1 {
			c.Fail(errors.New("the value ends at the wrong bit"))
		}
	}
}

// codes returns a test that value and encoding turn into each other.
func codes[T any](describe description[T], value T, encoding string) func(*testing.T) {
	return func(t *testing.T) {
		encoded, err := aper.Encode("T", betweenBooleans(describe, &value))
		if err != nil || hex.EncodeToString(encoded) != encoding {
			t.Errorf("encoded as %x, %v; want %s", encoded, err, encoding)
		}
		reads(describe, value, encoding)(t)
	}
}

// reads returns a test that encoding is read as want.
func reads[T any](describe description[T], want T, encoding string) func(*testing.T) {
	return func(t *testing.T) {
		var got T
		if _, err := aper.Decode("T", unhex(t, encoding), betweenBooleans(describe, &got)); err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("(-want +got):\n%s", diff)
		}
	}
}

func integer(lo, hi int64) description[int64] {
	return func(c *aper.Codec, v *int64) { aper.Integer(c, v, lo, hi) }
}

func extensibleInteger(lo, hi int64) description[int64] {
	return func(c *aper.Codec, v *int64) { aper.ExtensibleInteger(c, v, lo, hi) }
}

func enumerated(root int) description[int] {
	return func(c *aper.Codec, v *int) { aper.Enumerated(c, v, root) }
}

func bitString(n int) description[int] {
	return func(c *aper.Codec, v *int) { aper.BitString(c, v, n) }
}

func octetString(lo, hi int) description[[]byte] {
	return func(c *aper.Codec, v *[]byte) { aper.OctetString(c, v, lo, hi) }
}

func printableString(hi int) description[string] {
	return func(c *aper.Codec, v *string) { aper.PrintableString(c, v, 1, hi) }
}

// list describes SEQUENCE (SIZE (lo..hi)) OF INTEGER (0..7).
func list(lo, hi int) description[[]int64] {
	return func(c *aper.Codec, v *[]int64) { aper.List(c, v, lo, hi, integer(0, 7)) }
}

type sizedBits struct{ Value, Size int }

func gNBID(c *aper.Codec, v *sizedBits) { aper.VariableBitString(c, &v.Value, &v.Size, 22, 32) }

func letter(c *aper.Codec, v *string) { aper.OneOf(c, v, "a", "b", "c") }

func sequenceOfOne(c *aper.Codec, v *int64) {
	c.Sequence(func() { aper.Integer(c.Component("n"), v, 0, 7) })
}

// The bytes are those of Erlang/OTP 25.2.3 (erlc -bper) for each type between two booleans.
func TestTypesEqualErlangs(t *testing.T) {
	unbounded := aper.UnboundedOctetString[[]byte]

	t.Run("INTEGER of one value", codes(integer(5, 5), 5, "c0"))
	t.Run("INTEGER with a lower bound", codes(integer(1, 15), 8, "bc"))
	t.Run("INTEGER of 255 values", codes(integer(0, 254), 254, "ff40"))
	t.Run("INTEGER of 256 values", codes(integer(0, 255), 129, "808180"))
	t.Run("INTEGER of 257 values", codes(integer(0, 256), 256, "80010080"))
	t.Run("INTEGER of 65,536 values", codes(integer(0, 65535), 65535, "80ffff80"))
	t.Run("INTEGER of 65,537 values", codes(integer(0, 65536), 0, "800080"))
	t.Run("INTEGER in three octets", codes(integer(0, 131071), 131071, "c001ffff80"))
	t.Run("INTEGER in five octets", codes(integer(0, 1<<36-1), 1<<32, "c0010000000080"))
	t.Run("INTEGER with a marker", codes(extensibleInteger(6, 8), 8, "a8"))

	t.Run("ENUMERATED before the marker", codes(enumerated(3), 2, "a8"))
	t.Run("ENUMERATED by its values", codes(letter, "c", "a8"))
	t.Run("ENUMERATED after the marker", codes(enumerated(1), 2, "c0c0"))
	t.Run("ENUMERATED 70 after the marker", codes(enumerated(1), 70, "e0014580"))

	t.Run("BIT STRING of 16 bits", codes(bitString(16), 0xabcd, "d5e6c0"))
	t.Run("BIT STRING of 17 bits", codes(bitString(17), 0x1abcd, "80d5e6c0"))
	t.Run("BIT STRING of 22 to 32 bits", codes(gNBID, sizedBits{Value: 5, Size: 27}, "a8000000b0"))

	t.Run("OCTET STRING of 3 octets", codes(octetString(3, 3), []byte{1, 2, 3}, "8001020380"))
	t.Run("OCTET STRING of 1 to 8 octets", codes(octetString(1, 8), []byte{1, 2}, "90010280"))
	t.Run("OCTET STRING of 1 to 9,600 octets", codes(octetString(1, 9600), []byte{1, 2}, "800001010280"))
	t.Run("OCTET STRING without bounds", codes(unbounded, []byte{1, 2}, "8002010280"))
	t.Run("OCTET STRING that is empty", codes(unbounded, []byte{}, "800080"))
	t.Run("PrintableString", codes(printableString(150), "odu0", "80c06f64753080"))
	t.Run("PrintableString beyond its size", codes(printableString(3), "odu0", "c0046f64753080"))

	t.Run("SEQUENCE OF that is empty", codes(list(0, 32), nil, "81"))
	t.Run("SEQUENCE OF up to 256", codes(list(1, 256), []int64{1, 7}, "80013e"))
	t.Run("SEQUENCE OF up to 65,535", codes(list(1, 65535), []int64{1, 7}, "8000013e"))
	t.Run("SEQUENCE OF up to 65,536", codes(list(1, 65536), []int64{1, 7}, "80023e"))
	t.Run("SEQUENCE with the second of two additions", reads(sequenceOfOne, 5, "d40a0302012c80"))
}

// refusesToRead returns a test that reading fails with the message want.
func refusesToRead[T any](describe description[T], encoding, want string) func(*testing.T) {
	return func(t *testing.T) {
		_, err := aper.Decode("T", unhex(t, encoding), betweenBooleans(describe, new(T)))
		wantError(t, err, want)
	}
}

// refusesToWrite returns a test that writing fails with the message want.
func refusesToWrite[T any](describe description[T], value T, want string) func(*testing.T) {
	return func(t *testing.T) {
		_, err := aper.Encode("T", betweenBooleans(describe, &value))
		wantError(t, err, want)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || err.Error() != want {
		t.Errorf("\n got %v\nwant %s", err, want)
	}
}

func TestFaultyInputIsRefused(t *testing.T) {
	long := list(1, 65536)

	t.Run("range", refusesToRead(integer(1, 15), "fc", "T at bit 1: 16 is not in 1..15"))
	t.Run("extension", refusesToRead(extensibleInteger(6, 8), "c0", "T at bit 1: the value is in an extension of 6..8"))
	t.Run("padding", refusesToRead(integer(0, 255), "818180", "T at bit 1: padding bits are not zero"))
	t.Run("size", refusesToRead(octetString(1, 5), "f0", "T at bit 1: 8 octets are not 1 to 5"))
	t.Run("empty name", refusesToRead(printableString(3), "c00080", "T at bit 16: 0 octets are not 1 to 3"))
	t.Run("no addition", refusesToRead(sequenceOfOne, "d600", "T at bit 8: 0 additions are not 1 to 16383"))
	t.Run("huge index", refusesToRead(enumerated(1), "e009", "T at bit 8: an index has 9 octets, not 1 to 3"))
	t.Run("empty list", refusesToRead(long, "8000", "T at bit 8: 0 entries are not 1 to 65536"))
	t.Run("empty fragment", refusesToRead(long, "80c0", "T at bit 8: a fragment has 0 blocks of 16K, not 1 to 4"))
	t.Run("huge fragment", refusesToRead(long, "80c5", "T at bit 8: a fragment has 5 blocks of 16K, not 1 to 4"))
	t.Run("false count", refusesToRead(long, "80c4ff", "T[2] at bit 22: message is truncated"))
}

func TestFaultyValuesAreRefused(t *testing.T) {
	plmn := func(c *aper.Codec, v *[2]string) { aper.PLMNIdentity(c, &v[0], &v[1]) }
	choice := func(c *aper.Codec, v *int) { aper.Choice(c, v, []string{"only"}, func() {}) }

	t.Run("range", refusesToWrite(sequenceOfOne, 8, "T.n: 8 is not in 0..7"))
	t.Run("entry", refusesToWrite(list(1, 4), []int64{0, -1}, "T[1]: -1 is not in 0..7"))
	t.Run("enumeration", refusesToWrite(letter, "d", "T: d is not one of [a b c]"))
	t.Run("bits", refusesToWrite(bitString(4), 16, "T: 0x10 does not fit 4 bits"))
	t.Run("size in bits", refusesToWrite(gNBID, sizedBits{Size: 21}, "T: 21 bits are not 22 to 32"))
	t.Run("size in octets", refusesToWrite(octetString(3, 3), []byte{1}, "T: 1 octets are not 3 to 3"))
	t.Run("empty name", refusesToWrite(printableString(150), "", "T: 0 octets are not 1 to 150"))
	t.Run("long list", refusesToWrite(list(1, 65536), make([]int64, 65537), "T: 65537 entries are not 1 to 65536"))
	t.Run("PLMN", refusesToWrite(plmn, [2]string{"20", "893"}, "T: 20/893 is not an MCC and an MNC"))
	t.Run("choice", refusesToWrite(choice, 1, "T: an unknown alternative cannot be written"))
}

func TestAValueDoesNotShareTheInput(t *testing.T) {
	input := []byte{1, 0xaa, 0, 0xbb}
	var unbounded, bounded []byte
	_, err := aper.Decode("T", input, func(c *aper.Codec) {
		aper.UnboundedOctetString(c, &unbounded)
		aper.OctetString(c, &bounded, 1, 256)
	})
	if err != nil {
		t.Fatal(err)
	}

	clear(input)
	if unbounded[0] != 0xaa || bounded[0] != 0xbb {
		t.Errorf("the values have become %x and %x", unbounded, bounded)
	}
}
