package cbs

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// The shape of CB Data (TS 23.041 §9.4.2.2.5): a page count, then each page
// with the number of its octets that hold text.
const (
	MaxPages    = 15
	pageOctets  = 82
	pageSeptets = 93
)

// ErrText reports a text or language that pages cannot carry.
var ErrText = errors.New("text cannot be broadcast")

// A Text is a message as a person reads it.
type Text struct {
	Body string `json:"body"`
	// Language is an ISO 639-1 code, or empty. Encode also takes a tag such as en-US.
	Language string `json:"language,omitzero"`
}

// A Message is a text as it travels: the Warning Message Contents and their scheme.
type Message struct {
	Scheme   CodingScheme
	Contents []byte
}

// Pages returns the number of pages that the contents announce.
func (m Message) Pages() int {
	if len(m.Contents) == 0 {
		return 0
	}
	return int(m.Contents[0])
}

// A TooLongError reports a text that needs more than MaxPages pages.
type TooLongError struct {
	// Length and Limit are in the alphabet's units. Characters of the GSM
	// extension table, and those beyond UCS-2, take two.
	Length, Limit int
	Alphabet      Alphabet
	// Foreign has the characters that ruled out GSM 7-bit.
	Foreign []rune
}

func (e *TooLongError) Error() string {
	message := fmt.Sprintf("text is too long: it counts as %d characters, and %d pages of %s hold %d", e.Length, MaxPages, e.Alphabet, e.Limit)
	if e.Length <= e.Limit {
		message += ", less those that cannot end a page"
	}
	if len(e.Foreign) > 0 {
		message += fmt.Sprintf("; UCS-2 is needed for %q", string(e.Foreign[:min(len(e.Foreign), 20)]))
	}
	return message
}

// Encode turns text into pages: GSM 7-bit if every character is in that
// alphabet, and otherwise UCS-2. Characters beyond UCS-2 go as surrogate pairs.
func Encode(text Text) (Message, error) {
	language, _, _ := strings.Cut(strings.ToLower(text.Language), "-")
	switch {
	case text.Body == "":
		return Message{}, fmt.Errorf("%w: it is empty", ErrText)
	case !utf8.ValidString(text.Body):
		return Message{}, fmt.Errorf("%w: it is not valid UTF-8", ErrText)
	case language != "" && !isLanguage(language):
		return Message{}, fmt.Errorf("%w: language %q is not a two-letter ISO 639 code", ErrText, text.Language)
	}

	alphabet, foreign := GSM7, foreignCharacters(text.Body)
	if len(foreign) > 0 {
		alphabet = UCS2
	}
	format := newPageFormat(schemeFor(alphabet, language), language)
	pages, err := format.split(text.Body)
	if err != nil {
		return Message{}, err
	}
	if len(pages) > MaxPages {
		tooLong := &TooLongError{Limit: MaxPages * format.room, Alphabet: alphabet, Foreign: foreign}
		for _, r := range text.Body {
			tooLong.Length += format.width(r)
		}
		return Message{}, tooLong
	}

	contents := []byte{byte(len(pages))}
	for _, page := range pages {
		contents = format.appendPage(contents, page)
	}
	return Message{Scheme: format.scheme, Contents: contents}, nil
}

func isLanguage(code string) bool {
	return len(code) == 2 && strings.Trim(code, "abcdefghijklmnopqrstuvwxyz") == ""
}

func foreignCharacters(text string) (foreign []rune) {
	for _, r := range text {
		if gsm7Codes[r] == nil && !slices.Contains(foreign, r) {
			foreign = append(foreign, r)
		}
	}
	return foreign
}

// A pageFormat lays out the pages of one message. Phones decode page by page,
// so the language is on each and no character is split between two.
type pageFormat struct {
	scheme CodingScheme
	prefix []byte // septets or octets, as the alphabet has it
	room   int    // units of text in a page
}

func newPageFormat(scheme CodingScheme, language string) pageFormat {
	switch scheme {
	case SchemeUCS2:
		return pageFormat{scheme, nil, pageOctets / 2}
	case SchemeUCS2Prefixed:
		return pageFormat{scheme, pack(toSeptets(language)), pageOctets/2 - 1}
	case SchemeGSM7Prefixed:
		return pageFormat{scheme, toSeptets(language + "\r"), pageSeptets - 3}
	default:
		return pageFormat{scheme, nil, pageSeptets}
	}
}

func (f pageFormat) width(r rune) int {
	if f.scheme.Alphabet() == UCS2 {
		return utf16.RuneLen(r)
	}
	return len(gsm7Codes[r])
}

// split cuts text into pages, none of which ends in what readers drop as padding.
func (f pageFormat) split(text string) (pages []string, err error) {
	for text != "" {
		end, used := len(text), 0
		for i, r := range text {
			if used += f.width(r); used > f.room {
				end = i
				break
			}
		}
		page := strings.TrimRight(text[:end], padding)
		if page == "" {
			return nil, fmt.Errorf("%w: it ends in, or fills a page with, CR or NUL, which phones drop as padding", ErrText)
		}
		pages, text = append(pages, page), text[len(page):]
	}
	return pages, nil
}

func (f pageFormat) appendPage(contents []byte, text string) []byte {
	page := slices.Clone(f.prefix)
	if f.scheme.Alphabet() == UCS2 {
		for _, unit := range utf16.Encode([]rune(text)) {
			page = binary.BigEndian.AppendUint16(page, unit)
		}
		fill := bytes.Repeat([]byte{0, carriageReturn}, (pageOctets-len(page))/2)
		return slices.Concat(contents, page, fill, []byte{byte(len(page))})
	}
	page = append(page, toSeptets(text)...)
	fill := bytes.Repeat([]byte{carriageReturn}, pageSeptets-len(page))
	return slices.Concat(contents, pack(slices.Concat(page, fill)), []byte{byte(packedSize(len(page)))})
}
