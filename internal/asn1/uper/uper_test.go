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
		{
			name:  "a number is its offset from the lower bound",
			write: func(w *Writer) { w.Int("n", -69, -70, -22) },
			want:  "04",
		},
		{
			name: "a single value takes no bits",
			write: func(w *Writer) {
				w.Int("n", 5, 5, 5)
				w.Flags(true)
			},
			want: "80",
		},
		{
			name:  "root index",
			write: func(w *Writer) { w.Index("i", 6, 8) },
			want:  "60",
		},
		{
			name:  "extension index",
			write: func(w *Writer) { w.Index("i", 8+18, 8) },
			want:  "92",
		},
		{
			name: "octets are not aligned",
			write: func(w *Writer) {
				w.Flags(true)
				w.Octets([]byte{0xaa, 0xbb})
			},
			want: "81555d80",
		},
		{
			name:  "an empty open type is one octet",
			write: func(w *Writer) { w.Octets(w.Open(func(*Writer) {})) },
			want:  "0100",
		},
		{
			name:  "second of two additions",
			write: func(w *Writer) { w.Additions(nil, []byte{0xff}) },
			want:  "0280ff80",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			var w Writer
			test.write(&w)
			if got := hex.EncodeToString(written(t, &w)); got != test.want {
				t.Errorf("got %s, want %s", got, test.want)
			}
		})
	}
}

func written(t *testing.T, w *Writer) []byte {
	t.Helper()
	encoded, err := w.Bytes()
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func randomOctets(t *testing.T, random *rand.ChaCha8, size int) []byte {
	t.Helper()
	data := make([]byte, size)
	if _, err := random.Read(data); err != nil {
		t.Fatal(err)
	}
	return data
}

// octetsAfterOnes works out with big numbers how an OCTET STRING is encoded after
// 1 to 8 bits that are all 1.
func octetsAfterOnes(ones int, data []byte) []byte {
	length := int64(len(data))
	lengthBits := 8
	if len(data) >= 128 {
		length |= 0x8000
		lengthBits = 16
	}
	encoded := big.NewInt((1<<ones-1)<<lengthBits | length)
	encoded.Lsh(encoded, uint(8*len(data)))
	encoded.Or(encoded, new(big.Int).SetBytes(data))
	encoded.Lsh(encoded, uint(8-ones)) // padding
	return encoded.Bytes()
}

func TestOctetsAtEveryOffsetAndLength(t *testing.T) {
	random := rand.NewChaCha8([32]byte{1})
	for offset := 1; offset <= 8; offset++ {
		for size := range 140 {
			data := randomOctets(t, random, size)
			w := NewWriter(bytes.Repeat([]byte{0xff}, 200)[:0]) // spare capacity is not zero
			w.Bits(0xff, offset)
			w.Octets(data)
			got := written(t, &w)
			want := octetsAfterOnes(offset, data)
			if !bytes.Equal(got, want) || len(got) != 1+OctetsSize(size) {
				t.Fatalf("offset %d, %d octets: wrote %x, want %x", offset, size, got, want)
			}

			r := NewReader(got)
			r.Bits("offset", offset)
			if back := r.Octets("data"); !bytes.Equal(back, data) || r.Err() != nil {
				t.Fatalf("offset %d, %d octets: read %x, %v", offset, size, back, r.Err())
			}
		}
	}
}

func TestBitsAtEveryOffsetAndWidth(t *testing.T) {
	const totalBits = 128
	data := randomOctets(t, rand.NewChaCha8([32]byte{2}), totalBits/8)
	all := new(big.Int).SetBytes(data)
	for offset := range totalBits + 1 {
		for n := range min(64, totalBits-offset) + 1 {
			var want uint64
			for i := range n {
				want = want<<1 | uint64(all.Bit(totalBits-1-offset-i))
			}

			r := NewReader(data)
			r.Skip("offset", BitString(offset))
			if got := r.Bits("value", n); got != want || r.Err() != nil {
				t.Fatalf("%d bits at %d: got %#x, %v; want %#x", n, offset, got, r.Err(), want)
			}
		}
	}
}

func TestWriterKeepsItsFirstError(t *testing.T) {
	var w Writer
	w.Int("valueTag", 32, 0, 31)
	w.Octets(make([]byte, fragmentLength))
	_, err := w.Bytes()

	const want = "value out of range: valueTag is 32, not in 0..31"
	if !errors.Is(err, ErrRange) || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestReaderErrors(t *testing.T) {
	tests := []struct {
		name   string
		input  []byte
		layout Layout
		cause  error
		want   string
	}{
		{
			name:   "no input",
			layout: BitString(1),
			cause:  ErrTruncated,
			want:   "x at bit 0 needs 1 bit, with 0 left",
		},
		{
			name:   "fewer octets than the length",
			input:  []byte{3, 1, 2},
			layout: OctetString,
			cause:  ErrTruncated,
			want:   "x at bit 8 needs 24 bits, with 16 left",
		},
		{
			name:   "fragmented length",
			input:  []byte{0xc1},
			layout: OctetString,
			cause:  ErrRange,
			want:   "length of x at bit 0 is 16384 octets or more",
		},
		{
			name:   "number above its bound",
			input:  []byte{0xf0},
			layout: Integer(0, 9),
			cause:  ErrRange,
			want:   "x at bit 0 is 15, not in 0..9",
		},
		{
			name:   "alternative that does not exist",
			input:  []byte{0xc0},
			layout: Choice(Field("a", Null), Field("b", Null), Field("c", Null)),
			cause:  ErrRange,
			want:   "index of x at bit 0 is 3, not in 0..2",
		},
		{
			name:   "addition cut short",
			input:  []byte{0x80, 0x81},
			layout: Extensible(),
			cause:  ErrTruncated,
			want:   "length of x.(extension addition) at bit 9 needs 8 bits, with 7 left",
		},
		{
			name:   "too many additions",
			input:  []byte{0xc0},
			layout: Extensible(),
			cause:  ErrRange,
			want:   "extension bitmap of x at bit 1 counts more than 64 extensions",
		},
		{
			name:   "presence bit",
			input:  []byte{0},
			layout: Sequence(Field("a", BitString(8)), Field("b", Sequence(Optional("c", Null)))),
			cause:  ErrTruncated,
			want:   "presence bit of x.b.c at bit 8 needs 1 bit, with 0 left",
		},
		{
			name:   "the first error stays, and no later field adds to its path",
			input:  []byte{0b01_00_11_11},
			layout: Sequence(Field("a", List(1, 4, Sequence(Field("b", Integer(0, 2))))), Field("c", Integer(0, 2))),
			cause:  ErrRange,
			want:   "x.a[1].b at bit 4 is 3, not in 0..2",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			r := NewReader(test.input)
			r.Skip("x", test.layout)
			want := test.cause.Error() + ": " + test.want
			if err := r.Err(); !errors.Is(err, test.cause) || err.Error() != want {
				t.Errorf("got %v, want %s", err, want)
			}
		})
	}
}

func TestAnOpenTypeBoundsItsContent(t *testing.T) {
	tests := []struct {
		name  string
		input []byte
		want  string
	}{
		{
			name:  "the content is longer than the open type",
			input: []byte{1, 0xaa, 0xbb, 0xcc},
			want:  "open.inner at bit 8 needs 16 bits, with 8 left",
		},
		{
			name:  "the message ends in the content",
			input: []byte{2, 0xaa},
			want:  "open.inner at bit 8 needs 16 bits, with 8 left",
		},
		{
			name:  "the message ends in what follows the content",
			input: []byte{3, 0xaa, 0xbb},
			want:  "open at bit 8 needs 24 bits, with 16 left",
		},
		{
			name:  "what follows the content is stepped over",
			input: []byte{3, 0xaa, 0xbb, 0xcc},
			want:  "next at bit 32 needs 8 bits, with 0 left",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			r := NewReader(test.input)
			r.Open("open", func(r *Reader) { r.Bits("inner", 16) })
			r.Bits("next", 8)
			want := "message is truncated: " + test.want
			if err := r.Err(); err == nil || err.Error() != want {
				t.Errorf("got %v, want %s", err, want)
			}
		})
	}
}

func TestSkipLandsAfterTheValue(t *testing.T) {
	var w Writer
	w.Flags(true, false, true) // extended, first absent, second present
	w.Int("count", 2, 1, 4)
	w.Bits(0x3f, 6)
	w.Additions([]byte{1, 2})
	w.Bits(0x5a, 8)

	r := NewReader(written(t, &w))
	r.Skip("value", Extensible(
		Optional("first", BitString(9)),
		Optional("second", List(1, 4, Enumerated(8))),
	))
	if got := r.Bits("next", 8); got != 0x5a {
		t.Errorf("read %#x after the value, want 0x5a (%v)", got, r.Err())
	}
}
