package rrc

import (
	"fmt"
	"strings"

	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// A PLMN names a network. The codes are strings because "01" and "001" differ.
type PLMN struct {
	MCC string `json:"mcc"`
	MNC string `json:"mnc"`
}

func (p PLMN) String() string { return p.MCC + "/" + p.MNC }

// Validate checks that the MCC has three digits and the MNC two or three.
func (p PLMN) Validate() error {
	validLengths := len(p.MCC) == 3 && (len(p.MNC) == 2 || len(p.MNC) == 3)
	onlyDigits := strings.Trim(p.MCC+p.MNC, "0123456789") == ""
	if !validLengths || !onlyDigits {
		return fmt.Errorf("%w: PLMN %s needs an MCC of 3 digits and an MNC of 2 or 3", ErrRange, p)
	}
	return nil
}

func (p *PLMN) read(r *uper.Reader) { p.MCC, p.MNC = rrcfield.ReadPLMN(r) }

// A TAC is a tracking area code of 24 bits.
type TAC uint32

const tacBits = 24

// A TAI names a tracking area.
type TAI struct {
	PLMN PLMN `json:"plmn"`
	TAC  TAC  `json:"tac"`
}

func (t TAI) String() string { return fmt.Sprintf("%s TAC %d", t.PLMN, t.TAC) }

// A RAT is a radio access technology.
type RAT uint8

// The two technologies of an NG-RAN.
const (
	NR RAT = iota
	EUTRA
)

func (r RAT) String() string {
	if r == EUTRA {
		return "E-UTRA"
	}
	return "NR"
}

// MarshalText returns the technology's name.
func (r RAT) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads nr, or lte or e-utra, in either case.
func (r *RAT) UnmarshalText(text []byte) error {
	switch strings.ToLower(string(text)) {
	case "nr":
		*r = NR
	case "lte", "e-utra":
		*r = EUTRA
	default:
		return fmt.Errorf("unknown radio %q: use nr or lte", text)
	}
	return nil
}

// CellIdentityBits returns the width of a cell identity.
func (r RAT) CellIdentityBits() int {
	if r == EUTRA {
		return 28
	}
	return 36
}

// A CellIdentity names a cell within its PLMN.
type CellIdentity uint64

func (c CellIdentity) String() string { return fmt.Sprintf("%#x", uint64(c)) }

// A CGI names a cell globally.
type CGI struct {
	RAT  RAT          `json:"rat"`
	PLMN PLMN         `json:"plmn"`
	Cell CellIdentity `json:"cellIdentity"`
}

func (c CGI) String() string { return fmt.Sprintf("%s %s cell %s", c.PLMN, c.RAT, c.Cell) }
