package uper

import (
	"bytes"
	"encoding/hex"
	"errors"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestWriterFollowsX691(t *testing.T) {
	tests := []struct {
		name  string
		write func(*Writer)
		want  string
	}{
		{"a number is its offset from the lower bound", func(w *Writer) { w.Int("n", -69, -70, -22) }, "04"},
		{"a single value takes no bits", func(w *Writer) { w.Int("n", 5, 5, 5); w.Flags(true) }, "80"},
		{"root index", func(w *Writer) { w.Index("i", 6, 8) }, "60"},
		{"extension index", func(w *Writer) { w.Index("i", 8+18, 8) }, "92"},
		{"octets are not aligned", func(w *Writer) { w.Flags(true); w.Octets([]byte{0xaa, 0xbb}) }, "81555d80"},
		{"an empty open type is one octet", func(w *Writer) { w.Octets(w.Open(func(*Writer) {})) }, "0100"},
		{"second of two additions", func(w *Writer) { w.Additions(nil, []byte{0xff}) }, "0280ff80"},
	}
	for _, test := range tests {
		var w Writer
		test.write(&w)
		if got, err := w.Bytes(); err != nil || hex.EncodeToString(got) != test.want {
			t.Errorf("%s: got %x, %v; want %s", test.name, got, err, test.want)
		}
	}
}

func TestOctetsAtEveryOffsetAndLength(t *testing.T) {
	random := rand.NewChaCha8([32]byte{1})
	for offset := 1; offset <= 8; offset++ {
		for size := range 140 {
			data := make([]byte, size)
			_, _ = random.Read(data)
			w := NewWriter(bytes.Repeat([]byte{0xff}, 200)[:0]) // spare capacity is not zero
			w.Bits(0xff, offset)
			w.Octets(data)
			got, _ := w.Bytes()

			length, lengthBits := int64(size), 8
			if size >= 128 {
				length, lengthBits = length|0x8000, 16
			}
			want := big.NewInt((1<<offset-1)<<lengthBits | length)
			want.Lsh(want, uint(8*size)).Or(want, new(big.Int).SetBytes(data)).Lsh(want, uint(8-offset))
			if !bytes.Equal(got, want.Bytes()) || len(got) != 1+OctetsSize(size) {
				t.Fatalf("offset %d, %d octets: wrote %x, want %x", offset, size, got, want)
			}
			r := NewReader(got)
			r.Bits(offset)
			if back := r.Octets(); !bytes.Equal(back, data) || r.Err() != nil {
				t.Fatalf("offset %d, %d octets: read %x, %v", offset, size, back, r.Err())
			}
		}
	}
}

func TestWriterKeepsItsFirstError(t *testing.T) {
	var w Writer
	w.Int("valueTag", 32, 0, 31)
	w.Octets(make([]byte, fragmentLength))
	_, err := w.Bytes()
	if want := "value out of range: valueTag is 32, not in 0..31"; !errors.Is(err, ErrRange) || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestReaderErrors(t *testing.T) {
	tests := []struct {
		name   string
		input  []byte
		layout Layout
		want   error
	}{
		{"no input", nil, BitString(1), ErrTruncated},
		{"fewer octets than the length", []byte{3, 1, 2}, OctetString, ErrTruncated},
		{"fragmented length", []byte{0xc1}, OctetString, ErrRange},
		{"number above its bound", []byte{0xf0}, Integer(0, 9), ErrRange},
		{"alternative that does not exist", []byte{0xc0}, Choice(Null, Null, Null), ErrRange},
		{"addition cut short", []byte{0x80, 0x81}, Extensible(), ErrTruncated},
	}
	for _, test := range tests {
		r := NewReader(test.input)
		if r.Skip(test.layout); !errors.Is(r.Err(), test.want) {
			t.Errorf("%s: got %v, want %v", test.name, r.Err(), test.want)
		}
	}
}

func TestSkipLandsAfterTheValue(t *testing.T) {
	var w Writer
	w.Flags(true, false, true) // extended, first absent, second present
	w.Int("count", 2, 1, 4)
	w.Bits(0x3f, 6)
	w.Additions([]byte{1, 2})
	w.Bits(0x5a, 8)
	encoded, _ := w.Bytes()

	r := NewReader(encoded)
	r.Skip(Extensible(Optional(BitString(9)), Optional(List(1, 4, Enumerated(8)))))
	if got := r.Bits(8); got != 0x5a {
		t.Errorf("read %#x after the value, want 0x5a (%v)", got, r.Err())
	}
}
