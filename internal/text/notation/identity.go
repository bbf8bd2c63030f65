// Package notation reads numbers, tracking areas, cells, points and shapes as
// people write them.
package notation

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/nrcast/nrcast/rrc"
)

// Number reads decimal, even with leading zeros, or hexadecimal after 0x.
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

// Code24 reads a TAC, SD or area id. free5gc writes those as six hexadecimal
// digits, and UERANSIM as a number.
func Code24(text string) (int64, error) {
	if _, err := strconv.ParseUint(text, 16, 24); err == nil && len(text) == 6 {
		text = "0x" + text
	}
	return Number(text, 0, 1<<24-1)
}

// inNetwork takes the MCC-MNC- off the front, if that is there.
func inNetwork(text string, home rrc.PLMN) (rrc.PLMN, string, error) {
	parts := strings.Split(strings.TrimSpace(text), "-")
	if len(parts) != 3 {
		return home, strings.TrimSpace(text), nil
	}
	plmn := rrc.PLMN{MCC: parts[0], MNC: parts[1]}
	return plmn, parts[2], plmn.Validate()
}

// TAI reads 1, 000001 or 208-93-000001.
func TAI(text string, home rrc.PLMN) (rrc.TAI, error) {
	plmn, code, err := inNetwork(text, home)
	if err != nil {
		return rrc.TAI{}, err
	}
	tac, err := Code24(code)
	if err != nil {
		return rrc.TAI{}, fmt.Errorf("tracking area: %w", err)
	}
	return rrc.TAI{PLMN: plmn, TAC: rrc.TAC(tac)}, nil
}

// Cell reads 0x10 or 208-93-0x10, and with lte: before it, an LTE cell.
func Cell(text string, home rrc.PLMN) (cgi rrc.CGI, err error) {
	text, isLTE := strings.CutPrefix(text, "lte:")
	if isLTE {
		cgi.RAT = rrc.EUTRA
	}
	if cgi.PLMN, text, err = inNetwork(text, home); err != nil {
		return cgi, err
	}
	id, err := Number(text, 0, 1<<cgi.RAT.CellIdentityBits()-1)
	if cgi.Cell = rrc.CellIdentity(id); err != nil {
		return cgi, fmt.Errorf("cell: %w", err)
	}
	return cgi, nil
}

// All reads a list.
func All[T any](texts []string, home rrc.PLMN, read func(string, rrc.PLMN) (T, error)) (list []T, _ error) {
	for _, text := range texts {
		item, err := read(text, home)
		if err != nil {
			return nil, err
		}
		list = append(list, item)
	}
	return list, nil
}
