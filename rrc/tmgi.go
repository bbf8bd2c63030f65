package rrc

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
	"github.com/nrcast/nrcast/internal/asn1/uper"
)

const (
	serviceIDBits   = 24
	serviceIDDigits = 6 // in hexadecimal
)

// A TMGI names an MBS session (TS 23.003 §30.2). As text it is 00002a-208-93.
// Without a PLMN, as in 00002a, it is of the cell's own network.
type TMGI struct {
	// Service has 24 bits.
	Service uint32
	PLMN    PLMN
}

func (t TMGI) String() string {
	if t.PLMN == (PLMN{}) {
		return fmt.Sprintf("%06x", t.Service)
	}
	return fmt.Sprintf("%06x-%s-%s", t.Service, t.PLMN.MCC, t.PLMN.MNC)
}

// In returns t with the given network, if it has none of its own.
func (t TMGI) In(plmn PLMN) TMGI {
	if t.PLMN == (PLMN{}) {
		t.PLMN = plmn
	}
	return t
}

// MarshalText is String.
func (t TMGI) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText is the inverse of String.
func (t *TMGI) UnmarshalText(text []byte) error {
	digits, network, hasNetwork := strings.Cut(string(text), "-")
	service, err := strconv.ParseUint(digits, 16, serviceIDBits)
	mcc, mnc, _ := strings.Cut(network, "-")
	*t = TMGI{Service: uint32(service), PLMN: PLMN{MCC: mcc, MNC: mnc}}

	validService := err == nil && len(digits) == serviceIDDigits
	validNetwork := !hasNetwork || t.PLMN.Validate() == nil
	if !validService || !validNetwork {
		const advice = "write six hexadecimal digits, as in 00002a, or add the network, as in 00002a-208-93"
		return fmt.Errorf("%q is not a TMGI: %s", text, advice)
	}
	return nil
}

// An MBSSessionID is a TMGI-r17. A PLMNIndex other than zero is a position in the
// cell's list of PLMNs, counted from 1, and is sent instead of the TMGI's PLMN.
type MBSSessionID struct {
	TMGI      TMGI `json:"tmgi"`
	PLMNIndex int  `json:"plmn-Index,omitzero"`
}

func (id *MBSSessionID) write(w *uper.Writer) {
	explicit := id.PLMNIndex == 0
	w.Flags(explicit) // plmn-Id: plmn-Index or explicitValue
	if explicit {
		rrcfield.WritePLMN(w, id.TMGI.PLMN.MCC, id.TMGI.PLMN.MNC)
	} else {
		w.Int("plmn-Index", id.PLMNIndex, 1, maxPLMN)
	}
	rrcfield.WriteBitString(w, "serviceId", uint64(id.TMGI.Service), serviceIDBits)
}

func (id *MBSSessionID) read(r *uper.Reader) {
	if explicit := r.Flag("plmn-Id"); explicit {
		r.Field("plmn-Id.explicitValue", id.TMGI.PLMN.read)
	} else {
		id.PLMNIndex = r.Int("plmn-Id.plmn-Index", 1, maxPLMN)
	}
	id.TMGI.Service = uint32(r.Bits("serviceId", serviceIDBits))
}
