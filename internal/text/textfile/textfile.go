// Package textfile reads text as people's editors and shells save it.
package textfile

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	xunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Decode returns UTF-8 with LF line ends, from UTF-8 or UTF-16, with or without
// a byte-order mark. It does not guess at a legacy code page.
func Decode(data []byte) ([]byte, error) {
	fallback := encoding.Nop
	if len(data) >= 2 && data[0] == 0 {
		fallback = xunicode.UTF16(xunicode.BigEndian, xunicode.IgnoreBOM)
	} else if len(data) >= 2 && data[1] == 0 {
		fallback = xunicode.UTF16(xunicode.LittleEndian, xunicode.IgnoreBOM)
	}
	// Behind a UTF-8 mark the library would replace bad octets silently.
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	text, _, err := transform.Bytes(xunicode.BOMOverride(fallback.NewDecoder()), data)
	if err != nil {
		return nil, err
	}
	text = bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	for i, line := range bytes.Split(text, []byte("\n")) {
		if !utf8.Valid(line) {
			return nil, fmt.Errorf("line %d is neither UTF-8 nor UTF-16; save the file as UTF-8", i+1)
		}
	}
	return text, nil
}

// Hex reads hexadecimal as tools print it: in either case, with or without 0x,
// spaces and colons.
func Hex(text string) ([]byte, error) {
	var digits strings.Builder
	for _, group := range strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return unicode.IsSpace(r) || r == ':' }) {
		digits.WriteString(strings.TrimPrefix(group, "0x"))
	}
	if other := strings.TrimLeft(digits.String(), "0123456789abcdef"); other != "" {
		return nil, fmt.Errorf("%q is not a hexadecimal digit", []rune(other)[0])
	}
	switch {
	case digits.Len() == 0:
		return nil, errors.New("there are no hexadecimal digits")
	case digits.Len()%2 != 0:
		return nil, fmt.Errorf("%d hexadecimal digits are not whole octets", digits.Len())
	}
	return hex.DecodeString(digits.String())
}

// HexLines reads one message a line. It skips empty lines and # comments.
func HexLines(data []byte) (messages [][]byte, err error) {
	text, err := Decode(data)
	if err != nil {
		return nil, err
	}
	for i, line := range strings.Split(string(text), "\n") {
		if line, _, _ = strings.Cut(line, "#"); strings.TrimSpace(line) == "" {
			continue
		}
		message, err := Hex(line)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
		messages = append(messages, message)
	}
	return messages, nil
}
