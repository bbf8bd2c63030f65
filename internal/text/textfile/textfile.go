// Package textfile reads text as people's editors and shells save it.
package textfile

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const utf8ByteOrderMark = "\ufeff"

// Decode converts UTF-8 or UTF-16, with or without a byte-order mark, to UTF-8 with
// LF line ends. It refuses a legacy code page rather than guess which one it is.
func Decode(data []byte) ([]byte, error) {
	decoder := unicode.BOMOverride(encodingWithoutMark(data).NewDecoder())
	// If the decoder saw a UTF-8 mark, it would replace invalid octets silently.
	data = bytes.TrimPrefix(data, []byte(utf8ByteOrderMark))
	text, _, err := transform.Bytes(decoder, data)
	if err != nil {
		return nil, err
	}

	text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
	text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	for i, line := range bytes.Split(text, []byte("\n")) {
		if !utf8.Valid(line) {
			return nil, fmt.Errorf("line %d is neither UTF-8 nor UTF-16; save the file as UTF-8", i+1)
		}
	}
	return text, nil
}

// encodingWithoutMark returns the encoding to assume if data has no byte-order mark.
// UTF-16 shows itself by the zero octet that it gives a first character in ASCII.
func encodingWithoutMark(data []byte) encoding.Encoding {
	switch {
	case len(data) < 2:
		return encoding.Nop
	case data[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	return encoding.Nop
}
