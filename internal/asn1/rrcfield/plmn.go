package rrcfield

import "github.com/nrcast/nrcast/internal/asn1/uper"

const (
	mccDigits    = 3
	minMNCDigits = 2
	maxMNCDigits = 3
)

// WritePLMN writes a PLMN-Identity.
func WritePLMN(w *uper.Writer, mcc, mnc string) {
	w.Flags(true) // mcc is present
	w.Int("length of mcc", len(mcc), mccDigits, mccDigits)
	writeDigits(w, mcc)
	w.Int("length of mnc", len(mnc), minMNCDigits, maxMNCDigits)
	writeDigits(w, mnc)
}

// ReadPLMN reads a PLMN-Identity. The MCC is empty if it is absent.
func ReadPLMN(r *uper.Reader) (mcc, mnc string) {
	if r.Present("mcc") {
		mcc = readDigits(r, "mcc", mccDigits, mccDigits)
	}
	mnc = readDigits(r, "mnc", minMNCDigits, maxMNCDigits)
	return mcc, mnc
}

func writeDigits(w *uper.Writer, digits string) {
	for _, digit := range digits {
		w.Int("digit", int(digit-'0'), 0, 9)
	}
}

// readDigits reads a SEQUENCE (SIZE (lo..hi)) OF MCC-MNC-Digit.
func readDigits(r *uper.Reader, field string, lo, hi int) string {
	var digits [max(mccDigits, maxMNCDigits)]byte
	n := r.Length(field, lo, hi)
	for i := range n {
		r.Item(field, i, func(r *uper.Reader) {
			digits[i] = '0' + byte(r.Int(uper.Self, 0, 9))
		})
	}
	return string(digits[:n])
}
