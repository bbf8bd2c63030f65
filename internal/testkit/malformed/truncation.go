// Package malformed makes faulty encodings, and checks what a parser says about them.
package malformed

import (
	"errors"
	"regexp"
	"strconv"
	"testing"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// A name is an ASN.1 name or a description in brackets, and may have list indexes.
const name = `(?:[A-Za-z][-A-Za-z0-9]*|\([a-zA-Z ]+\))(?:\[\d+\])*`

// wellFormed matches an error that names a field. Only the extension bit and bitmap of
// the outermost type have no path, as the start of the error names that type.
var wellFormed = regexp.MustCompile(
	`: message is truncated: ` +
		`(?:extension bit(?:map)?|(?:[a-z ]+ of )?` + name + `(?:\.` + name + `)*)` +
		` at bit (\d+) needs (\d+) bits?, with (\d+) left$`,
)

// CheckTruncations gives parse every shorter start of a valid encoding, and checks
// each error with [CheckTruncated].
func CheckTruncations(t testing.TB, encoded []byte, parse func([]byte) error) {
	t.Helper()
	for size := range encoded {
		CheckTruncated(t, parse(encoded[:size]), size, len(encoded))
	}
}

// CheckTruncated checks the error for a valid encoding that was cut from fullSize to
// size octets. It has to be [uper.ErrTruncated], and name a field that starts at or
// before the cut, ends after it, and lies within the full encoding.
func CheckTruncated(t testing.TB, err error, size, fullSize int) {
	t.Helper()
	if !errors.Is(err, uper.ErrTruncated) {
		t.Fatalf("the first %d octets: got %v, want ErrTruncated", size, err)
	}
	match := wellFormed.FindStringSubmatch(err.Error())
	if match == nil {
		t.Fatalf("the first %d octets: %q does not name a field and a bit", size, err)
	}

	start := number(t, match[1])
	end := start + number(t, match[2])
	left := number(t, match[3])
	cut := 8 * size
	if start+left != cut || end <= cut || end > 8*fullSize {
		t.Fatalf("%q does not describe a cut at bit %d of %d", err, cut, 8*fullSize)
	}
}

func number(t testing.TB, digits string) int {
	t.Helper()
	n, err := strconv.Atoi(digits)
	if err != nil {
		t.Fatal(err)
	}
	return n
}
