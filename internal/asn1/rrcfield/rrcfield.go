// Package rrcfield has the encodings that NR RRC and LTE RRC share.
package rrcfield

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// WritePLMN writes a PLMN-Identity.
func WritePLMN(w *uper.Writer, mcc, mnc string) {
	w.Flags(true) // mcc
	w.Int("length of mcc", len(mcc), 3, 3)
	writeDigits(w, mcc)
	w.Int("length of mnc", len(mnc), 2, 3)
	writeDigits(w, mnc)
}

// ReadPLMN reads a PLMN-Identity, whose MCC may be absent.
func ReadPLMN(r *uper.Reader) (mcc, mnc string) {
	if r.Flag() {
		mcc = readDigits(r, 3)
	}
	return mcc, readDigits(r, r.Int(2, 3))
}

func writeDigits(w *uper.Writer, digits string) {
	for _, digit := range digits {
		w.Int("digit", int(digit-'0'), 0, 9)
	}
}

func readDigits(r *uper.Reader, n int) string {
	var digits [3]byte
	for i := range n {
		digits[i] = '0' + byte(r.Int(0, 9))
	}
	return string(digits[:n])
}

// WriteBitString writes a BIT STRING of n bits that is held as a number.
func WriteBitString(w *uper.Writer, name string, v uint64, n int) {
	if v>>n != 0 {
		w.Fail(fmt.Errorf("%w: %s %#x has more than %d bits", uper.ErrRange, name, v, n))
	}
	w.Bits(v, n)
}

// WriteCoordinates writes the extension group [[ OCTET STRING OPTIONAL ]] in
// which warning SIBs have their coordinates, or nothing for nil.
func WriteCoordinates(w *uper.Writer, coordinates []byte) {
	if coordinates != nil {
		w.Additions(w.Open(func(w *uper.Writer) {
			w.Flags(true)
			w.Octets(coordinates)
		}))
	}
}

// CoordinatesSize returns the octets that the group takes for n octets of
// coordinates: the bitmap of additions, then the open type.
func CoordinatesSize(n int) int {
	if n == 0 {
		return 0
	}
	return 1 + uper.OctetsSize(1+uper.OctetsSize(n))
}

// ReadCoordinates reads the additions of a SIB whose first is that group.
func ReadCoordinates(r *uper.Reader, extended bool) (coordinates []byte) {
	if additions := r.Additions(extended); extended && additions[0] != nil {
		r.Open(additions[0], func(r *uper.Reader) {
			if r.Flag() {
				coordinates = r.Octets()
			}
		})
	}
	return coordinates
}
