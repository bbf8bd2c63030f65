// Package rrcfield has the encodings that NR RRC (TS 38.331) and LTE RRC
// (TS 36.331) share.
package rrcfield

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// WriteBitString writes a BIT STRING of n bits that is held as a number.
func WriteBitString(w *uper.Writer, name string, v uint64, n int) {
	if v>>n != 0 {
		w.Fail(fmt.Errorf("%w: %s %#x has more than %d bits", uper.ErrRange, name, v, n))
	}
	w.Bits(v, n)
}
