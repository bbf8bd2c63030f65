package cbs

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"
)

// ErrNotText reports contents that are not pages of plain text.
var ErrNotText = errors.New("contents are not readable text")

// padding is the characters that fill a page: CR by TS 23.038, and NUL in some networks.
const padding = "\r\x00"

// Decode returns the text in a message's pages.
func Decode(m Message) (Text, error) {
	pages, err := m.pages()
	if err != nil {
		return Text{}, err
	}
	text := Text{Language: m.Scheme.language()}
	for _, page := range pages {
		onPage, err := page.decode(m.Scheme)
		if err != nil {
			return Text{}, err
		}
		text.Body += strings.TrimRight(onPage.Body, padding)
		if language := strings.ToLower(onPage.Language); text.Language == "" && isLanguage(language) {
			text.Language = language
		}
	}
	return text, nil
}

// A page is the 82 octets of one page: those that hold text, and the fill after them.
type page struct{ used, fill []byte }

// pages splits the contents into pages (TS 23.041 §9.4.2.2.5).
func (m Message) pages() ([]page, error) {
	const pageWithLength = pageOctets + 1
	count := m.Pages()
	if count == 0 || len(m.Contents) < 1+count*pageWithLength {
		return nil, fmt.Errorf("%w: %d octets do not make the %d pages announced", ErrNotText, len(m.Contents), count)
	}

	pages := make([]page, count)
	rest := m.Contents[1:]
	for i := range pages {
		used := int(rest[pageOctets])
		if used > pageOctets {
			return nil, fmt.Errorf("%w: page %d claims %d of its %d octets", ErrNotText, i+1, used, pageOctets)
		}
		pages[i] = page{used: rest[:used], fill: rest[used:pageOctets]}
		rest = rest[pageWithLength:]
	}
	return pages, nil
}

// decode returns the text of the page, with the language of its prefix if it has one.
func (p page) decode(scheme CodingScheme) (Text, error) {
	switch alphabet := scheme.Alphabet(); {
	case alphabet == GSM7:
		return p.decodeGSM7(scheme == SchemeGSM7Prefixed), nil
	case alphabet == UCS2:
		return p.decodeUCS2(scheme == SchemeUCS2Prefixed), nil
	case alphabet == Octets && p.hasOnlySeptets():
		// Phones show 8-bit data as the default alphabet, a character to an octet.
		return Text{Body: fromSeptets(p.used)}, nil
	default:
		return Text{}, fmt.Errorf("%w: coding scheme 0x%02x is %s", ErrNotText, uint8(scheme), alphabet)
	}
}

func (p page) decodeGSM7(prefixed bool) Text {
	var text Text
	septets := p.septets()
	if prefixed && len(septets) >= gsm7PrefixSeptets {
		text.Language = fromSeptets(septets[:languageLetters])
		septets = septets[gsm7PrefixSeptets:]
	}
	text.Body = fromSeptets(septets)
	return text
}

func (p page) decodeUCS2(prefixed bool) Text {
	var text Text
	octets := p.used
	if prefixed && len(octets) >= ucs2PrefixOctets {
		text.Language = fromSeptets(unpack(octets[:ucs2PrefixOctets]))
		octets = octets[ucs2PrefixOctets:]
	}
	units := make([]uint16, len(octets)/2)
	for i := range units {
		units[i] = binary.BigEndian.Uint16(octets[2*i:])
	}
	text.Body = string(utf16.Decode(units))
	return text
}

// hasOnlySeptets reports whether every octet of the text is a 7-bit code.
func (p page) hasOnlySeptets() bool {
	return !slices.ContainsFunc(p.used, func(octet byte) bool { return octet > maxSeptet })
}

// septets returns the characters of a page in GSM 7-bit.
func (p page) septets() []byte {
	septets := unpack(p.used)
	// Seven spare bits read as one more character. From a sender that fills with
	// zeros rather than CR, that would be a stray @.
	zeroFilled := !slices.ContainsFunc(p.fill, func(octet byte) bool { return octet != 0 })
	if last := len(septets) - 1; zeroFilled && last%8 == 7 && septets[last] == 0 {
		return septets[:last]
	}
	return septets
}
