// Package notation reads numbers, tracking areas, cells, points and shapes as people
// write them in flags, in the configuration file and in GeoJSON.
package notation

import (
	"fmt"
	"strconv"
	"strings"
)

// Number reads a whole number from least to most. It is hexadecimal after 0x, and
// otherwise decimal, even with leading zeros.
func Number(text string, least, most int64) (int64, error) {
	base := 10
	digits, isHex := strings.CutPrefix(strings.ToLower(text), "0x")
	if isHex {
		base = 16
	}

	n, err := strconv.ParseInt(digits, base, 64)
	if err != nil || n < least || n > most {
		return 0, fmt.Errorf("%.60q is not a whole number from %d to %d", text, least, most)
	}
	return n, nil
}

// Code24 reads a 24-bit code: a TAC, a slice differentiator or an area id. Exactly six
// digits are hexadecimal, as free5gc writes them. Anything else is a [Number], as
// UERANSIM writes them.
func Code24(text string) (int64, error) {
	const (
		bits      = 24
		hexDigits = bits / 4
	)
	if code, err := strconv.ParseUint(text, 16, bits); err == nil && len(text) == hexDigits {
		return int64(code), nil
	}
	return Number(text, 0, 1<<bits-1)
}
