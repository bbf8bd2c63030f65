package textfile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A HexMessage is a message of a file, with the number of the line where it starts.
type HexMessage struct {
	Line   int
	Octets []byte
}

// Hex reads one message in hexadecimal as people paste it: digits with or without separators,
// an ASN.1 value such as '0010'H, an array of C, or a dump with offsets. It may take several lines.
func Hex(text string) ([]byte, error) {
	lines := contentLines(text)
	if !slices.ContainsFunc(lines, line.startsDump) {
		return parseValue(text)
	}

	messages, err := readMessages(lines)
	if err != nil {
		return nil, err
	}
	if len(messages) != 1 {
		return nil, fmt.Errorf("there are %d messages, and one is needed", len(messages))
	}
	return messages[0].Octets, nil
}

// HexLines reads the messages of a file, in the forms of [Hex]. Each line is one, except where the
// form shows that it goes on: in a dump, an array or quotes. It skips empty lines and comments.
func HexLines(data []byte) ([]HexMessage, error) {
	text, err := Decode(data)
	if err != nil {
		return nil, err
	}
	return readMessages(contentLines(string(text)))
}

type line struct {
	number int
	text   string
}

func (l line) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %w", l.number, fmt.Errorf(format, args...))
}

// contentLines returns the lines that have more than comments, without the space around them.
func contentLines(text string) []line {
	var lines []line
	for i, content := range strings.Split(text, "\n") {
		if withoutComments(content) != "" {
			lines = append(lines, line{number: i + 1, text: strings.TrimSpace(content)})
		}
	}
	return lines
}

// commentary matches comments, and the length that xxd -i declares after its array.
var commentary = regexp.MustCompile(`/\*.*?\*/|//.*|#.*|unsigned int \w+ = \d+;`)

func withoutComments(text string) string {
	return strings.TrimSpace(commentary.ReplaceAllString(text, " "))
}

func readMessages(lines []line) ([]HexMessage, error) {
	var messages []HexMessage
	for len(lines) > 0 {
		read := readValue
		if lines[0].startsDump() {
			read = readDump
		}
		octets, used, err := read(lines)
		if err != nil {
			return nil, err
		}
		if !lines[0].headsAField() {
			messages = append(messages, HexMessage{Line: lines[0].number, Octets: octets})
		}
		lines = lines[used:]
	}
	return messages, nil
}

// readValue reads the message that starts at the first line and is not a dump. It returns how many lines it has.
func readValue(lines []line) (octets []byte, used int, err error) {
	length := valueLength(lines)
	mayBeWrapped := length == 1 && len(lines) > 1
	lines = lines[:length]
	texts := make([]string, len(lines))
	for i, l := range lines {
		texts[i] = l.text
	}

	octets, err = parseValue(strings.Join(texts, "\n"))
	if mayBeWrapped && errors.Is(err, errHalfOctet) {
		return nil, 0, fmt.Errorf("line %d is cut short; each line is one PDU (%w)", lines[0].number, err)
	}
	if err != nil {
		return nil, 0, lineAtFault(lines, err).errorf("%w", err)
	}
	return octets, len(lines), nil
}

// lineAtFault returns the line with the group of digits that an error is about, or else the first.
func lineAtFault(lines []line, err error) line {
	bad, isAboutGroup := errors.AsType[*groupError](err)
	if !isAboutGroup {
		return lines[0]
	}
	for _, l := range lines {
		text := strings.NewReplacer("{", " ", "}", " ", "'", " ").Replace(withoutComments(l.text))
		if slices.Contains(splitGroups(text), bad.group) {
			return l
		}
	}
	return lines[0]
}

// valueLength returns the number of lines of the value that starts at the first.
func valueLength(lines []line) int {
	first := withoutComments(lines[0].text)
	var isLast func(text string) bool
	switch {
	case strings.Contains(first, "{") || strings.HasSuffix(first, "="):
		isLast = func(text string) bool { return strings.Contains(text, "}") }
	case strings.HasPrefix(first, "'") && strings.Count(first, "'") == 1:
		isLast = func(text string) bool { return strings.Contains(text, "'") && text != first }
	case strings.HasPrefix(strings.ToLower(first), "0x"): // the elements of an array, without its braces
		isLast = func(text string) bool { return !strings.HasSuffix(text, ",") }
	default:
		return 1
	}

	last := slices.IndexFunc(lines, func(l line) bool { return isLast(withoutComments(l.text)) })
	if last < 0 {
		return len(lines)
	}
	return last + 1
}
