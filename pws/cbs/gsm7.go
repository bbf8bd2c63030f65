package cbs

import "strings"

const (
	carriageReturn = 0x0d
	escape         = 0x1b
)

// gsm7Alphabet is the default alphabet, by code (TS 23.038 §6.2.1). The escape
// code has the space that stands for it where it escapes nothing.
var gsm7Alphabet = []rune("@£$¥èéùìòÇ\nØø\rÅå" + "Δ_ΦΓΛΩΠΨΣΘΞ ÆæßÉ" +
	" !\"#¤%&'()*+,-./" + "0123456789:;<=>?" +
	"¡ABCDEFGHIJKLMNO" + "PQRSTUVWXYZÄÖÑÜ§" +
	"¿abcdefghijklmno" + "pqrstuvwxyzäöñüà")

// gsm7Extension has the characters that follow an escape (§6.2.1.1).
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

func toSeptets(text string) (septets []byte) {
	for _, r := range text {
		septets = append(septets, gsm7Codes[r]...)
	}
	return septets
}

func fromSeptets(septets []byte) string {
	var text strings.Builder
	for i := 0; i < len(septets); i++ {
		r := gsm7Alphabet[septets[i]]
		if septets[i] == escape && i+1 < len(septets) {
			i++
			var extended bool
			if r, extended = gsm7Extension[septets[i]]; !extended {
				r = gsm7Alphabet[septets[i]] // §6.2.1.1
			}
		}
		text.WriteRune(r)
	}
	return text.String()
}

// pack puts septet k at bit 7k, counted from the low bit of the first octet (§6.1.2.2).
func pack(septets []byte) []byte {
	octets := make([]byte, packedSize(len(septets)))
	for k, septet := range septets {
		at, shift := 7*k/8, 7*k%8
		octets[at] |= septet << shift
		if shift > 1 {
			octets[at+1] = septet >> (8 - shift)
		}
	}
	return octets
}

func packedSize(septets int) int { return (7*septets + 7) / 8 }

func unpack(octets []byte) []byte {
	septets := make([]byte, 8*len(octets)/7)
	for k := range septets {
		at, shift := 7*k/8, 7*k%8
		septet := octets[at] >> shift
		if shift > 1 {
			septet |= octets[at+1] << (8 - shift)
		}
		septets[k] = septet & 0x7f
	}
	return septets
}
