package textfile

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"
)

// repeatMark is the line that hexdump, od and xxd -a write for rows that equal the one before.
const repeatMark = "*"

// heading matches the line that tshark -x writes above a dump, and captures its name and size.
var heading = regexp.MustCompile(`^(\pL.*) \((\d+) bytes?\):$`)

// headsAField reports whether a line is the heading of a field that tshark shows again after its frame.
func (l line) headsAField() bool {
	match := heading.FindStringSubmatch(l.text)
	return match != nil && (match[1] == "Bitstring tvb" || strings.HasPrefix(match[1], "Unaligned "))
}

func (l line) startsDump() bool {
	first, isRow := splitRow(l)
	return (isRow && first.looksLikeDump()) || heading.MatchString(l.text)
}

// readDump reads the dump that starts at the first line. It returns how many lines it has.
func readDump(lines []line) (octets []byte, used int, err error) {
	match := heading.FindStringSubmatch(lines[0].text)
	if match == nil {
		return readRows(lines)
	}

	if len(lines) > 1 {
		octets, used, err = readRows(lines[1:])
	}
	if err == nil && strconv.Itoa(len(octets)) != match[2] {
		err = lines[0].errorf("the heading says %s octets, and the dump has %d", match[2], len(octets))
	}
	return octets, used + 1, err
}

// readRows is readDump for a dump without its heading.
func readRows(lines []line) (octets []byte, used int, err error) {
	rows, err := collectRows(lines)
	if err != nil {
		return nil, 0, err
	}

	var firstErr error
	for _, base := range rows[0].offsetBases() {
		joined, err := joinRows(rows, base)
		switch {
		case err != nil && firstErr == nil:
			firstErr = err
		case err != nil:
		case octets != nil && !bytes.Equal(octets, joined):
			return nil, 0, lines[0].errorf("the offsets do not show how many rows * stands for; dump it with -v")
		default:
			octets = joined
		}
	}
	if octets == nil {
		return nil, 0, firstErr
	}
	return octets, len(rows), nil
}

// collectRows returns the rows of the dump that starts at the first line, each with its octets.
func collectRows(lines []line) ([]row, error) {
	first, isRow := splitRow(lines[0])
	if !isRow || first.rest == "" {
		return nil, lines[0].errorf("expected the first row of a dump")
	}
	if !first.isAtZero() {
		return nil, first.errorf("%s looks like an offset; give the whole dump, or the octets alone", first.offset)
	}

	var rows []row
	for i, l := range lines {
		if l.text == repeatMark {
			rows = append(rows, row{line: l})
			continue
		}
		next, isRow := splitRow(l)
		if !isRow || len(next.offset) != len(first.offset) || (i > 0 && next.isAtZero()) {
			break
		}
		if err := next.readOctets(); err != nil {
			return nil, err
		}
		rows = append(rows, next)
		if next.octets == nil { // an offset alone ends the dump
			break
		}
	}

	if len(rows) == 1 && rows[0].mayBeDigitsAlone() {
		return nil, first.errorf("%s may be an offset or octets; leave out the offset, or the spaces", first.offset)
	}
	return rows, nil
}

// joinRows returns the octets of a dump, if its offsets add up in that base.
func joinRows(rows []row, base int) ([]byte, error) {
	var octets, previous []byte
	repeats := false
	for _, r := range rows {
		if r.text == repeatMark {
			repeats = true
			continue
		}
		offset, err := strconv.ParseInt(r.offset, base, 64)
		if err != nil || offset > MaxSize {
			return nil, r.errorf("%s is not an offset of this dump", r.offset)
		}
		for repeats && len(octets) < int(offset) {
			octets = append(octets, previous...)
		}
		if len(octets) != int(offset) {
			return nil, r.errorf("the offset %s does not follow from the %d octets before it", r.offset, len(octets))
		}
		octets = append(octets, r.octets...)
		previous = r.octets
		repeats = false
	}

	if repeats {
		return nil, rows[len(rows)-1].errorf("the dump ends without saying how many rows * stands for")
	}
	return octets, nil
}
