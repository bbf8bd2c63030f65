package textfile

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// Hex reads hexadecimal as tools print it: in upper or lower case, with or without
// 0x, spaces and colons.
func Hex(text string) ([]byte, error) {
	var digits strings.Builder
	for _, group := range strings.FieldsFunc(strings.ToLower(text), isHexSeparator) {
		digits.WriteString(strings.TrimPrefix(group, "0x"))
	}

	rest := strings.TrimLeft(digits.String(), "0123456789abcdef")
	switch {
	case rest != "":
		return nil, fmt.Errorf("%q is not a hexadecimal digit", []rune(rest)[0])
	case digits.Len() == 0:
		return nil, errors.New("there are no hexadecimal digits")
	case digits.Len()%2 != 0:
		return nil, fmt.Errorf("%d hexadecimal digits are not whole octets", digits.Len())
	}
	return hex.DecodeString(digits.String())
}

func isHexSeparator(r rune) bool { return unicode.IsSpace(r) || r == ':' }

// HexLines reads one hexadecimal message from each line of a file. It skips empty
// lines and # comments.
func HexLines(data []byte) ([][]byte, error) {
	text, err := Decode(data)
	if err != nil {
		return nil, err
	}

	var messages [][]byte
	for i, line := range strings.Split(string(text), "\n") {
		beforeComment, _, _ := strings.Cut(line, "#")
		if strings.TrimSpace(beforeComment) == "" {
			continue
		}
		message, err := Hex(beforeComment)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
		messages = append(messages, message)
	}
	return messages, nil
}
