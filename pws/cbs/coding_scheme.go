package cbs

import "slices"

// A CodingScheme gives the alphabet and language of a message (TS 23.038 §5).
type CodingScheme uint8

// The schemes that do not stand for one language.
const (
	SchemeGSM7         CodingScheme = 0x0f
	SchemeGSM7Prefixed CodingScheme = 0x10 // each page opens with the language
	SchemeUCS2Prefixed CodingScheme = 0x11
	SchemeOctets       CodingScheme = 0x44
	SchemeUCS2         CodingScheme = 0x48
)

// An Alphabet is how a page codes its characters.
type Alphabet uint8

// The alphabets. The first three are in the order of their two-bit code.
const (
	GSM7 Alphabet = iota
	Octets
	UCS2
	// Unreadable stands for compressed text, user data headers and WAP.
	Unreadable
)

func (a Alphabet) String() string {
	return [...]string{"GSM 7-bit", "8-bit", "UCS-2", "not plain text"}[min(a, Unreadable)]
}

// schemeLanguages has the ISO 639 code of each scheme that implies one.
var schemeLanguages = []string{
	"de", "en", "it", "fr", "es", "nl", "sv", "da", "pt", "fi", "no", "el", "tr", "hu", "pl",
	0x20: "cs", "he", "ar", "ru", "is",
}

// Alphabet returns the scheme's alphabet. Reserved values mean GSM7.
func (s CodingScheme) Alphabet() Alphabet {
	const general, compressed = 0x40, 0x20
	switch group, code := s>>4, Alphabet(s>>2&3); {
	case s == SchemeUCS2Prefixed:
		return UCS2
	case s&0xc0 == general && s&compressed != 0, group == 0x9, group == 0xe:
		return Unreadable
	case s&0xc0 == general && code <= UCS2:
		return code
	case group == 0xf:
		return code & 1
	}
	return GSM7
}

func (s CodingScheme) language() string {
	if int(s) < len(schemeLanguages) {
		return schemeLanguages[s]
	}
	return ""
}

// schemeFor picks the scheme that leaves the most room for the text.
func schemeFor(alphabet Alphabet, language string) CodingScheme {
	// Android reads the schemes of these three as UCS-2, and Wireshark as 7-bit.
	ambiguous := language == "he" || language == "ar" || language == "ru"
	switch implied := slices.Index(schemeLanguages, language); {
	case alphabet == UCS2 && language == "":
		return SchemeUCS2
	case alphabet == UCS2:
		return SchemeUCS2Prefixed
	case language == "":
		return SchemeGSM7
	case implied >= 0 && !ambiguous:
		return CodingScheme(implied)
	}
	return SchemeGSM7Prefixed
}
