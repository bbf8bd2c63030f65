package malformed

import (
	"strings"
	"testing"
)

// Bits returns the octets for a text of 0 and 1, so that a test can spell out an
// encoding field by field. Spaces are left out, and the last octet is padded with zeros.
func Bits(t testing.TB, text string) []byte {
	t.Helper()
	digits := strings.ReplaceAll(text, " ", "")
	octets := make([]byte, (len(digits)+7)/8)
	for i, digit := range digits {
		if digit != '0' && digit != '1' {
			t.Fatalf("%q is not a bit", digit)
		}
		octets[i/8] |= byte(digit-'0') << (7 - i%8)
	}
	return octets
}
