package vectors

import (
	"encoding/json"
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/rrc"
)

// An SI vector is a BCCH-DL-SCH message with the names of its SIBs, and the serial
// numbers of those that are warnings.
type SI struct {
	SIBs          []string
	SerialNumbers []uint16
	Hex           rrc.Octets
}

// AllNRSI returns the SI vectors of NR.
func AllNRSI(t testing.TB) []SI { return load[SI](t, "nr_si.json") }

// AllLTESI returns the SI vectors of LTE.
func AllLTESI(t testing.TB) []SI { return load[SI](t, "lte_si.json") }

// CheckSI checks what a parser of NR or of LTE has returned for the vector.
func CheckSI[S interface{ Type() rrc.SIBType }](t testing.TB, want SI, sibs []S, err error) {
	t.Helper()
	got := SI{Hex: want.Hex}
	for _, sib := range sibs {
		got.SIBs = append(got.SIBs, sib.Type().String())

		// The warnings have six types, and in JSON they are alike.
		var warning struct{ SerialNumber *uint16 }
		fields, marshalErr := json.Marshal(sib)
		err = errors.Join(err, marshalErr, json.Unmarshal(fields, &warning))
		if warning.SerialNumber != nil {
			got.SerialNumbers = append(got.SerialNumbers, *warning.SerialNumber)
		}
	}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("%x (-want +got): %v\n%s", want.Hex, err, diff)
	}
}
