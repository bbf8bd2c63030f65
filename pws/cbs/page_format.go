package cbs

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// The language prefix of a page is two letters in GSM 7-bit (TS 23.038 §5). Before
// a 7-bit text a CR follows them, and before a UCS-2 text they are padded to octets.
const (
	languageLetters   = 2
	gsm7PrefixSeptets = languageLetters + 1
	ucs2PrefixOctets  = 2
)

// byteOrderMarks must not begin a page. Android reads each page as UTF-16, so it drops
// the first of them, and after the second swaps the octets of every character.
const byteOrderMarks = "\ufeff\ufffe"

var (
	errPadding = fmt.Errorf("%w: it ends in, or fills a page with, CR or NUL, which phones drop as padding", ErrText)
	errMarks   = fmt.Errorf("%w: a page would begin with U+FEFF or U+FFFE, which phones take for a byte order mark",
		ErrText)
)

// A pageFormat lays out the pages of one message. Phones decode page by page,
// so the language is on each and no character is split between two.
//
// Text is measured in the alphabet's units: septets, or 16-bit units in UCS-2.
type pageFormat struct {
	scheme CodingScheme
	prefix []byte // the language: as septets for GSM 7-bit, and as octets for UCS-2
	room   int    // units of text in a page
}

func newPageFormat(scheme CodingScheme, language string) pageFormat {
	switch scheme {
	case SchemeUCS2:
		return pageFormat{scheme: scheme, room: pageOctets / 2}
	case SchemeUCS2Prefixed:
		return pageFormat{scheme: scheme, prefix: pack(toSeptets(language)), room: (pageOctets - ucs2PrefixOctets) / 2}
	case SchemeGSM7Prefixed:
		return pageFormat{scheme: scheme, prefix: toSeptets(language + "\r"), room: pageSeptets - gsm7PrefixSeptets}
	default:
		return pageFormat{scheme: scheme, room: pageSeptets}
	}
}

// width returns how many units a character takes.
func (f pageFormat) width(r rune) int {
	if f.scheme.Alphabet() == UCS2 {
		return utf16.RuneLen(r)
	}
	return len(gsm7Codes[r])
}

// length returns how many units a text takes.
func (f pageFormat) length(text string) int {
	units := 0
	for _, r := range text {
		units += f.width(r)
	}
	return units
}

// split cuts text into pages.
func (f pageFormat) split(text string) ([]string, error) {
	var pages []string
	for text != "" {
		page, err := f.nextPage(text)
		if err != nil {
			return nil, err
		}
		pages = append(pages, page)
		text = text[len(page):]
	}
	return pages, nil
}

// nextPage returns the longest start of the text that makes a good page. It does not end in
// a CR or NUL, which phones would drop as padding, nor leave a byte order mark to begin the next.
func (f pageFormat) nextPage(text string) (string, error) {
	page := strings.TrimRight(f.firstPage(text), padding)
	if page == "" {
		return "", errPadding
	}
	for beginsWithMark(text[len(page):]) {
		_, size := utf8.DecodeLastRuneInString(page)
		page = strings.TrimRight(page[:len(page)-size], padding)
		if page == "" {
			return "", errMarks
		}
	}
	return page, nil
}

func beginsWithMark(text string) bool { return strings.IndexAny(text, byteOrderMarks) == 0 }

// firstPage returns as much of the text as one page holds.
func (f pageFormat) firstPage(text string) string {
	units := 0
	for i, r := range text {
		units += f.width(r)
		if units > f.room {
			return text[:i]
		}
	}
	return text
}

// appendPage appends a page that is filled up with CR, and then its length.
func (f pageFormat) appendPage(contents []byte, text string) []byte {
	if f.scheme.Alphabet() == UCS2 {
		return f.appendUCS2Page(contents, text)
	}
	return f.appendGSM7Page(contents, text)
}

func (f pageFormat) appendUCS2Page(contents []byte, text string) []byte {
	octets := slices.Clone(f.prefix)
	for _, unit := range utf16.Encode([]rune(text)) {
		octets = binary.BigEndian.AppendUint16(octets, unit)
	}
	fill := bytes.Repeat([]byte{0, carriageReturn}, (pageOctets-len(octets))/2)

	contents = append(contents, octets...)
	contents = append(contents, fill...)
	return append(contents, byte(len(octets)))
}

func (f pageFormat) appendGSM7Page(contents []byte, text string) []byte {
	septets := slices.Concat(f.prefix, toSeptets(text))
	fill := bytes.Repeat([]byte{carriageReturn}, pageSeptets-len(septets))
	page := pack(slices.Concat(septets, fill))

	contents = append(contents, page...)
	return append(contents, byte(packedSize(len(septets))))
}
