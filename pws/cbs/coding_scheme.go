package cbs

import "slices"

// A CodingScheme gives the alphabet and language of a message (TS 23.038 §5).
type CodingScheme uint8

// The schemes that do not stand for one language.
const (
	SchemeGSM7         CodingScheme = 0x0f
	SchemeGSM7Prefixed CodingScheme = 0x10 // each page opens with the language
	SchemeUCS2Prefixed CodingScheme = 0x11 // likewise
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

var alphabetNames = [...]string{GSM7: "GSM 7-bit", Octets: "8-bit", UCS2: "UCS-2", Unreadable: "not plain text"}

func (a Alphabet) String() string { return alphabetNames[min(a, Unreadable)] }

// schemeLanguages has, by scheme, the ISO 639 code of the language that it implies.
// All these schemes are GSM 7-bit. Norwegian is nb, as Android has it.
var schemeLanguages = []string{
	0x00: "de", "en", "it", "fr", "es", "nl", "sv", "da", "pt", "fi", "nb", "el", "tr", "hu", "pl",
	0x20: "cs", "he", "ar", "ru", "is",
}

// The coding groups, which are the high four bits of a scheme.
const (
	groupFirstGeneral   = 0b0100 // general data coding
	groupLastGeneral    = 0b0111
	groupUserDataHeader = 0b1001
	groupWAP            = 0b1110
	groupDataCoding     = 0b1111 // data coding and message handling
)

// Alphabet returns the scheme's alphabet. Reserved values mean GSM7.
func (s CodingScheme) Alphabet() Alphabet {
	const (
		compressed = 0x20 // in the general groups
		eightBit   = 0x04 // in the data coding group
	)
	group := s >> 4
	general := group >= groupFirstGeneral && group <= groupLastGeneral
	characterSet := Alphabet(s >> 2 & 0b11) // in the general groups

	switch {
	case s == SchemeUCS2Prefixed:
		return UCS2
	case group == groupUserDataHeader || group == groupWAP:
		return Unreadable
	case general && s&compressed != 0:
		return Unreadable
	case general && characterSet <= UCS2:
		return characterSet
	case group == groupDataCoding && s&eightBit != 0:
		return Octets
	}
	return GSM7
}

// language returns the language that the scheme implies, or "" if it implies none.
func (s CodingScheme) language() string {
	if int(s) < len(schemeLanguages) {
		return schemeLanguages[s]
	}
	return ""
}

// schemeFor picks the scheme that leaves the most room for the text.
func schemeFor(alphabet Alphabet, language string) CodingScheme {
	switch {
	case alphabet == UCS2 && language == "":
		return SchemeUCS2
	case alphabet == UCS2:
		return SchemeUCS2Prefixed
	case language == "":
		return SchemeGSM7
	case language == "he" || language == "ar" || language == "ru":
		// These have schemes of their own, but Android reads those as UCS-2 and
		// Wireshark as 7-bit.
		return SchemeGSM7Prefixed
	}
	if scheme := slices.Index(schemeLanguages, language); scheme >= 0 {
		return CodingScheme(scheme)
	}
	return SchemeGSM7Prefixed
}
