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

// padding has what fills a page: CR by TS 23.038, and NUL in some networks.
const padding = "\r\x00"

// Decode returns the text in a message's pages.
func Decode(m Message) (Text, error) {
	pages, err := m.pages()
	if err != nil {
		return Text{}, err
	}
	text := Text{Language: m.Scheme.language()}
	for _, page := range pages {
		body, language, err := page.decode(m.Scheme)
		if err != nil {
			return Text{}, err
		}
		text.Body += strings.TrimRight(body, padding)
		if text.Language == "" && isLanguage(language) {
			text.Language = language
		}
	}
	return text, nil
}

// A page is split into its useful octets and its fill.
type page struct{ used, fill []byte }

func (m Message) pages() ([]page, error) {
	const stride = pageOctets + 1
	if m.Pages() == 0 || len(m.Contents) < 1+stride*m.Pages() {
		return nil, fmt.Errorf("%w: %d octets do not make the %d pages announced", ErrNotText, len(m.Contents), m.Pages())
	}
	pages := make([]page, m.Pages())
	for i := range pages {
		octets := m.Contents[1+stride*i:][:stride]
		used := int(octets[pageOctets])
		if used > pageOctets {
			return nil, fmt.Errorf("%w: page %d claims %d of its %d octets", ErrNotText, i+1, used, pageOctets)
		}
		pages[i] = page{used: octets[:used], fill: octets[used:pageOctets]}
	}
	return pages, nil
}

func (p page) decode(scheme CodingScheme) (body, language string, err error) {
	switch scheme.Alphabet() {
	case GSM7:
		septets := p.septets()
		if scheme == SchemeGSM7Prefixed && len(septets) >= 3 {
			language, septets = fromSeptets(septets[:2]), septets[3:]
		}
		return fromSeptets(septets), strings.ToLower(language), nil
	case UCS2:
		octets := p.used
		if scheme == SchemeUCS2Prefixed && len(octets) >= 2 {
			language, octets = fromSeptets(unpack(octets[:2])), octets[2:]
		}
		units := make([]uint16, len(octets)/2)
		for i := range units {
			units[i] = binary.BigEndian.Uint16(octets[2*i:])
		}
		return string(utf16.Decode(units)), strings.ToLower(language), nil
	case Octets:
		// Phones show 8-bit data as the default alphabet, a character to an octet.
		if !slices.ContainsFunc(p.used, func(octet byte) bool { return octet > 0x7f }) {
			return fromSeptets(p.used), "", nil
		}
	case Unreadable:
	}
	return "", "", fmt.Errorf("%w: coding scheme 0x%02x is %s", ErrNotText, uint8(scheme), scheme.Alphabet())
}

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
