package cbs

import "strings"

const (
	carriageReturn = 0x0d
	escape         = 0x1b
	maxSeptet      = 0x7f
)

// gsm7Alphabet is the default alphabet, by code (TS 23.038 §6.2.1). The entry
// for the escape code is a space, which is shown if no character follows the escape.
var gsm7Alphabet = []rune("@£$¥èéùìòÇ\nØø\rÅå" + "Δ_ΦΓΛΩΠΨΣΘΞ ÆæßÉ" +
	" !\"#¤%&'()*+,-./" + "0123456789:;<=>?" +
	"¡ABCDEFGHIJKLMNO" + "PQRSTUVWXYZÄÖÑÜ§" +
	"¿abcdefghijklmno" + "pqrstuvwxyzäöñüà")

// gsm7Extension has the characters that follow an escape (TS 23.038 §6.2.1.1).
var gsm7Extension = map[byte]rune{
	0x0a: '\f', 0x14: '^', 0x28: '{', 0x29: '}', 0x2f: '\\',
	0x3c: '[', 0x3d: '~', 0x3e: ']', 0x40: '|', 0x65: '€',
}

// gsm7Codes has the one or two septets of each character.
var gsm7Codes = func() map[rune][]byte {
	codes := make(map[rune][]byte)
	for code, r := range gsm7Alphabet {
		if code != escape {
			codes[r] = []byte{byte(code)}
		}
	}
	for code, r := range gsm7Extension {
		codes[r] = []byte{escape, code}
	}
	return codes
}()

// toSeptets returns the codes of a text, one to an octet.
func toSeptets(text string) []byte {
	var septets []byte
	for _, r := range text {
		septets = append(septets, gsm7Codes[r]...)
	}
	return septets
}

// fromSeptets is the inverse of toSeptets.
func fromSeptets(septets []byte) string {
	var text strings.Builder
	text.Grow(len(septets))
	for len(septets) > 0 {
		if septets[0] == escape && len(septets) > 1 {
			text.WriteRune(escapedCharacter(septets[1]))
			septets = septets[2:]
		} else {
			text.WriteRune(gsm7Alphabet[septets[0]])
			septets = septets[1:]
		}
	}
	return text.String()
}

// escapedCharacter returns what a code means after an escape. One that the extension
// table lacks keeps its meaning in the default alphabet (TS 23.038 §6.2.1.1).
func escapedCharacter(code byte) rune {
	if r, found := gsm7Extension[code]; found {
		return r
	}
	return gsm7Alphabet[code]
}

// pack puts septet k at bit 7k, counted from the low bit of the first octet
// (TS 23.038 §6.1.2.2).
func pack(septets []byte) []byte {
	octets := make([]byte, packedSize(len(septets)))
	for k, septet := range septets {
		at := 7 * k / 8
		shift := 7 * k % 8
		octets[at] |= septet << shift
		if shift > 1 { // the septet runs on into the next octet
			octets[at+1] = septet >> (8 - shift)
		}
	}
	return octets
}

// packedSize returns how many octets so many septets take.
func packedSize(septets int) int { return (7*septets + 7) / 8 }

// unpack is the inverse of pack. It returns every whole septet that the octets hold.
func unpack(octets []byte) []byte {
	septets := make([]byte, 8*len(octets)/7)
	for k := range septets {
		at := 7 * k / 8
		shift := 7 * k % 8
		septet := octets[at] >> shift
		if shift > 1 { // the septet runs on into the next octet
			septet |= octets[at+1] << (8 - shift)
		}
		septets[k] = septet & maxSeptet
	}
	return septets
}
