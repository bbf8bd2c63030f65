package notation

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcast/nrcast/rrc"
)

// TAI reads a tracking area identity: 1, 000001 or 208-93-000001. One that is written
// without a PLMN is in home.
func TAI(text string, home rrc.PLMN) (rrc.TAI, error) {
	plmn, code, err := cutPLMN(text, home)
	if err != nil {
		return rrc.TAI{}, err
	}
	tac, err := Code24(code)
	if err != nil {
		return rrc.TAI{}, fmt.Errorf("tracking area: %w", err)
	}
	return rrc.TAI{PLMN: plmn, TAC: rrc.TAC(tac)}, nil
}

// Cell reads a cell global identity: 0x10 or 208-93-0x10 for NR, and the same after
// "lte:" for LTE. One that is written without a PLMN is in home.
func Cell(text string, home rrc.PLMN) (rrc.CGI, error) {
	rat := rrc.NR
	text, isLTE := strings.CutPrefix(text, "lte:")
	if isLTE {
		rat = rrc.EUTRA
	}

	plmn, number, err := cutPLMN(text, home)
	if err != nil {
		return rrc.CGI{}, err
	}
	id, err := Number(number, 0, 1<<rat.CellIdentityBits()-1)
	if err != nil {
		return rrc.CGI{}, fmt.Errorf("cell: %w", err)
	}
	return rrc.CGI{RAT: rat, PLMN: plmn, Cell: rrc.CellIdentity(id)}, nil
}

// cutPLMN splits MCC-MNC-rest. For a text without that prefix, the PLMN is home.
func cutPLMN(text string, home rrc.PLMN) (plmn rrc.PLMN, rest string, err error) {
	text = strings.TrimSpace(text)
	parts := strings.Split(text, "-")
	if len(parts) != 3 {
		return home, text, nil
	}
	plmn = rrc.PLMN{MCC: parts[0], MNC: parts[1]}
	return plmn, parts[2], plmn.Validate()
}

// All reads each text with read, which is [TAI] or [Cell]. It stops at the first error.
func All[T any](texts []string, home rrc.PLMN, read func(string, rrc.PLMN) (T, error)) ([]T, error) {
	var identities []T
	for _, text := range texts {
		identity, err := read(text, home)
		if err != nil {
			return nil, err
		}
		identities = append(identities, identity)
	}
	return identities, nil
}

// HexReading returns the cell identity that a text such as 000000010 names in hexadecimal. Cores print
// an identity as nine hexadecimal digits without 0x, and [Cell] takes those for decimal.
// It reports false for any other form, and where the two readings agree.
func HexReading(text string) (rrc.CellIdentity, bool) {
	match := paddedIdentity.FindStringSubmatch(strings.TrimSpace(text))
	if match == nil {
		return 0, false
	}
	id, err := strconv.ParseUint(match[1], 16, 64)
	return rrc.CellIdentity(id), err == nil && id > 9
}

var paddedIdentity = regexp.MustCompile(`(?:^|[-:])(0[0-9]{8})$`)

// CellAdvice says that a cell is read as decimal, if only its [HexReading] is among the
// known cells. Otherwise it is empty.
func CellAdvice(text string, home rrc.PLMN, known []rrc.CGI) string {
	asDecimal, err := Cell(text, home)
	id, hasHexReading := HexReading(text)
	if err != nil || !hasHexReading {
		return ""
	}

	asHex := asDecimal
	asHex.Cell = id
	if slices.Contains(known, asDecimal) || !slices.Contains(known, asHex) {
		return ""
	}
	return fmt.Sprintf("cell %s is read as decimal, which is %s; for the known cell write %s",
		strings.TrimSpace(text), asDecimal.Cell, id)
}
