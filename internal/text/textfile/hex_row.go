package textfile

import (
	"encoding/hex"
	"regexp"
	"strings"
)

// The widths of offsets, in digits.
const (
	shortOffset = 4 // Wireshark, tshark and tcpdump
	odOffset    = 7 // od, whose offsets are octal unless it is told otherwise
)

// odHexStart is the first offset of od -Ax.
const odHexStart = "000000"

// widestGap is the most spaces that tools put before a group.
const widestGap = 2

// maxRowGroups is the most groups in a row, as xxd -c limits them.
const maxRowGroups = 256

// A row is a line of a dump: an offset, groups of digits, and perhaps the same octets as text.
type row struct {
	line
	offset   string
	hasColon bool
	gap      int // the width of the space after the offset
	rest     string

	octets  []byte
	hasText bool
}

var (
	rowStart = regexp.MustCompile(`^(?:0[xX])?([[:xdigit:]]{4,16})(:?)(?:([\s\p{Zs}]+)(.*))?$`)
	// rowComment needs a space after its mark, as a text column may start with # too.
	rowComment = regexp.MustCompile(`^\s*(?:#|//)\s`)
	// nextGroup captures the space before a group of digits, and the group.
	nextGroup = regexp.MustCompile(`^(\s*)([[:xdigit:]]+)(?:\s|$)`)
)

// splitRow takes the offset from a line that starts with what could be one.
func splitRow(l line) (row, bool) {
	match := rowStart.FindStringSubmatch(strings.ReplaceAll(l.text, "\u00a0", " "))
	if match == nil {
		return row{}, false
	}
	gap := strings.ReplaceAll(match[3], "\t", "  ")
	return row{line: l, offset: match[1], hasColon: match[2] != "", gap: len(gap), rest: match[4]}, true
}

func (r row) isAtZero() bool { return strings.Trim(r.offset, "0") == "" }

// mayBeDigitsAlone reports whether a row could as well be a message in groups, if it is the only one.
func (r row) mayBeDigitsAlone() bool {
	isSetApart := len(r.offset) > shortOffset || r.hasColon || r.gap > 1
	hasOneGroup := len(strings.Fields(r.rest)) == 1
	return !r.hasText && (hasOneGroup || !isSetApart)
}

// roundOffset matches the offsets of the first few hundred rows.
var roundOffset = regexp.MustCompile(`^0+[[:xdigit:]]{0,2}0$`)

// looksLikeDump tells a row from a message that is written in groups, such as 0010 1100 3000.
func (r row) looksLikeDump() bool {
	groups := strings.Fields(withoutComments(r.rest))
	if len(groups) == 0 || !roundOffset.MatchString(r.offset) {
		return false
	}
	width := len(groups[0])
	switch {
	case r.hasColon:
		return !strings.HasSuffix(groups[0], ":")
	case len(r.offset) == odOffset, r.offset == odHexStart && width < len(odHexStart):
		return true
	case r.gap > 1 && width == 2:
		return true
	case len(groups) == 1: // the last group of a message may be shorter
		return false
	case len(r.offset) == shortOffset:
		return r.isAtZero() && width == 2 && len(groups[1]) == 2
	}
	return width != len(r.offset)
}

func (r row) offsetBases() []int {
	if len(r.offset) == odOffset {
		return []int{8, 10, 16}
	}
	return []int{16}
}

// readOctets reads the groups of digits. The text column starts where the rest of the row
// shows the octets so far, so text that looks like digits is not taken for them.
func (r *row) readOctets() error {
	var groups []string
	rest := r.rest
	for rest != "" {
		match := nextGroup.FindStringSubmatch(rest)
		isSetApart := match == nil || len(match[1]) > 1
		if isSetApart && showsOctets(rest, r.octets) {
			r.hasText = true
			break
		}
		if rowComment.MatchString(rest) {
			break
		}
		if match == nil || len(match[1]) > widestGap || len(groups) == maxRowGroups {
			return r.errorf("%.20q is neither octets nor their text", strings.TrimSpace(rest))
		}

		group := match[2]
		octets, err := hex.DecodeString(group)
		if err != nil {
			return r.errorf("%.20q is not whole octets in hexadecimal", group)
		}
		groups = append(groups, group)
		r.octets = append(r.octets, octets...)
		rest = rest[len(match[1])+len(group):]
	}
	return r.checkGroups(groups)
}

// checkGroups refuses words whose byte order is unknown. od and hexdump write them in the
// machine's order, and xxd and tcpdump, which put a colon after the offset, in the message's.
func (r *row) checkGroups(groups []string) error {
	widest := 2
	if r.hasColon && r.gap <= widestGap { // xxd -e puts a short last word to the right
		widest = 4
	}
	for _, group := range groups {
		if len(group) > widest {
			return r.errorf("the octets of %.20q may be swapped; use hexdump -C, od -tx1 or plain xxd", group)
		}
		if len(group) > len(groups[0]) {
			return r.errorf("%.20q is wider than the groups before it; give each row a line", group)
		}
	}
	return nil
}

// showsOctets reports whether a text is the text column of these octets, with or without a
// comment after it. Spaces do not count, as tools add some and editors take some away.
func showsOctets(text string, octets []byte) bool {
	var shown strings.Builder
	for _, octet := range octets {
		switch {
		case octet < ' ' || octet > '~':
			shown.WriteByte('.')
		case octet != ' ':
			shown.WriteByte(octet)
		}
	}

	want := shown.String()
	text = strings.Join(strings.Fields(text), "")
	text = strings.ReplaceAll(text, "·", ".") // as Wireshark's window has it
	for _, column := range []string{want, "|" + want + "|", ">" + want + "<"} {
		after, found := strings.CutPrefix(text, column)
		if found && len(octets) > 0 && withoutComments(after) == "" {
			return true
		}
	}
	return false
}
