package cbs

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// The shape of CB Data (TS 23.041 §9.4.2.2.5): a page count, then each page
// followed by the number of its octets that hold text.
const (
	// MaxPages is the most pages that a message can have.
	MaxPages    = 15
	pageOctets  = 82
	pageSeptets = 93 // as many as fit the octets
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
	message := fmt.Sprintf("text is too long: it counts as %d characters, and %d pages of %s hold %d",
		e.Length, MaxPages, e.Alphabet, e.Limit)
	if e.Length <= e.Limit {
		message += ", less those that cannot end a page"
	}
	if len(e.Foreign) > 0 {
		const mostShown = 20
		shown := e.Foreign[:min(len(e.Foreign), mostShown)]
		message += fmt.Sprintf("; UCS-2 is needed for %q", string(shown))
	}
	return message
}

// Encode turns text into pages: GSM 7-bit if every character is in that
// alphabet, and otherwise UCS-2. Characters beyond UCS-2 go as surrogate pairs.
// A byte order mark at the start is left out, and the language no goes as nb.
func Encode(text Text) (Message, error) {
	language, _, _ := strings.Cut(strings.ToLower(text.Language), "-")
	if language == "no" {
		language = "nb"
	}
	text.Body = strings.TrimLeft(text.Body, byteOrderMarks)

	switch {
	case text.Body == "":
		return Message{}, fmt.Errorf("%w: it is empty", ErrText)
	case !utf8.ValidString(text.Body):
		return Message{}, fmt.Errorf("%w: it is not valid UTF-8", ErrText)
	case language != "" && !isLanguage(language):
		return Message{}, fmt.Errorf("%w: language %q is not a two-letter ISO 639 code", ErrText, text.Language)
	}

	alphabet := GSM7
	foreign := foreignCharacters(text.Body)
	if len(foreign) > 0 {
		alphabet = UCS2
	}
	format := newPageFormat(schemeFor(alphabet, language), language)
	pages, err := format.split(text.Body)
	if err != nil {
		return Message{}, err
	}
	if len(pages) > MaxPages {
		return Message{}, &TooLongError{
			Length:   format.length(text.Body),
			Limit:    MaxPages * format.room,
			Alphabet: alphabet,
			Foreign:  foreign,
		}
	}

	contents := []byte{byte(len(pages))}
	for _, page := range pages {
		contents = format.appendPage(contents, page)
	}
	return Message{Scheme: format.scheme, Contents: contents}, nil
}

// isLanguage reports whether code has the form of an ISO 639-1 code, in lower case.
func isLanguage(code string) bool {
	return len(code) == languageLetters && strings.Trim(code, "abcdefghijklmnopqrstuvwxyz") == ""
}

// foreignCharacters returns the characters of text that GSM 7-bit lacks, each once.
func foreignCharacters(text string) []rune {
	var foreign []rune
	for _, r := range text {
		if gsm7Codes[r] == nil && !slices.Contains(foreign, r) {
			foreign = append(foreign, r)
		}
	}
	return foreign
}
