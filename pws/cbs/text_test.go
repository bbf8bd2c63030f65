package cbs_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// roundTrip encodes a text, and fails the test unless it decodes to the same.
func roundTrip(t *testing.T, text cbs.Text) cbs.Message {
	t.Helper()
	message, err := cbs.Encode(text)
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	if got, err := cbs.Decode(message); err != nil || got != text {
		t.Fatalf("sent %q, got %q, %v", text, got, err)
	}
	return message
}

func TestPagesEqualAnotherEncoders(t *testing.T) {
	for _, v := range vectors.AllNGAP(t) {
		if v.Text == "" {
			continue
		}
		t.Run(v.Name, func(t *testing.T) {
			if got := roundTrip(t, cbs.Text{Body: v.Text}); !bytes.Equal(got.Contents, v.Contents) {
				t.Errorf("got %x, want %x", got.Contents, v.Contents)
			}
		})
	}
}

func TestEveryLengthSurvives(t *testing.T) {
	tests := []struct {
		name, characters, language string
		longest                    int
	}{
		{
			name:       "7-bit",
			characters: "@£$¥èéùìòÇ\nØøÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./09:;<=>?¡AZÄÖÑÜ§¿azäöñüà",
			language:   "en",
			longest:    1395,
		},
		{name: "only code 0", characters: "@", longest: 1395},
		{name: "7-bit with a prefix", characters: "@az ", language: "sw", longest: 1350},
		{name: "extension table", characters: "\f^{}\\[~]|€", longest: 690},
		{name: "mixed widths and line ends", characters: "a€\r", longest: 690},
		{name: "UCS-2", characters: "地震д\u0d0d", longest: 615},
		{name: "UCS-2 with a prefix", characters: "地震", language: "ja", longest: 600},
		{name: "beyond UCS-2", characters: "震🌊", longest: 300},
	}
	random := rand.New(rand.NewPCG(1, 2))
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			characters := []rune(test.characters)
			for length := 1; length <= test.longest; length++ {
				body := make([]rune, length)
				for i := range body {
					body[i] = characters[random.IntN(len(characters))]
				}
				body[length-1] = characters[0]
				roundTrip(t, cbs.Text{Body: string(body), Language: test.language})
			}
		})
	}
}

func TestSchemeAndFirstOctets(t *testing.T) {
	tests := []struct {
		name   string
		text   cbs.Text
		scheme cbs.CodingScheme
		page   string
	}{
		{name: "7-bit", text: cbs.Text{Body: "hellohello"}, scheme: 0x0f, page: "\xe8\x32\x9b\xfd\x46\x97\xd9\xec"},
		{name: "the first language", text: cbs.Text{Body: "€", Language: "de"}, scheme: 0x00, page: "\x9b\x72"},
		{name: "the last language", text: cbs.Text{Body: "a", Language: "is"}, scheme: 0x24, page: "\xe1\x46"},
		{name: "7-bit, prefixed", text: cbs.Text{Body: "a", Language: "ru"}, scheme: 0x10, page: "\xf2\x7a\x23"},
		{name: "UCS-2", text: cbs.Text{Body: "д"}, scheme: 0x48, page: "\x04\x34\x00\x0d"},
		{name: "UCS-2, prefixed", text: cbs.Text{Body: "д", Language: "ru"}, scheme: 0x11, page: "\xf2\x3a\x04\x34"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			got := roundTrip(t, test.text)
			if got.Scheme != test.scheme || !bytes.HasPrefix(got.Contents[1:], []byte(test.page)) {
				t.Errorf("scheme %#x, page %x; want %#x, %x…", got.Scheme, got.Contents[1:9], test.scheme, test.page)
			}
		})
	}
}

func TestEncodeErrorsNameTheCause(t *testing.T) {
	tests := []struct{ name, body, language, want string }{
		{name: "no text", want: "empty"},
		{name: "not UTF-8", body: "\xff", want: "not valid UTF-8"},
		{name: "only a byte order mark", body: "\ufeff", want: "empty"},
		{name: "a page of byte order marks", body: "a" + strings.Repeat("\ufeff", 41), want: "byte order mark"},
		{name: "CR at the end", body: "a\r", want: "padding"},
		{name: "a language of three letters", body: "a", language: "eng", want: `language "eng"`},
		{
			name: "too long for 7-bit",
			body: strings.Repeat("a", 1396),
			want: "1396 characters, and 15 pages of GSM 7-bit hold 1395",
		},
		{
			name: "too long for UCS-2",
			body: strings.Repeat("a", 615) + "’",
			want: `616 characters, and 15 pages of UCS-2 hold 615; UCS-2 is needed for "’"`,
		},
		{name: "escapes leave gaps", body: strings.Repeat("€", 691), want: "less those that cannot end a page"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			_, err := cbs.Encode(cbs.Text{Body: test.body, Language: test.language})
			if err == nil || !strings.Contains(err.Error(), test.want) {
				t.Errorf("got %v, want %q", err, test.want)
			}
		})
	}
}

// onePage wraps the octets of a page as CB Data, filled with zeros.
func onePage(scheme cbs.CodingScheme, octets []byte) cbs.Message {
	fill := make([]byte, 82-len(octets))
	length := []byte{byte(len(octets))}
	return cbs.Message{Scheme: scheme, Contents: slices.Concat([]byte{1}, octets, fill, length)}
}

func TestZeroFillAddsNoCharacter(t *testing.T) {
	got, err := cbs.Decode(onePage(cbs.SchemeGSM7, []byte("\x31\xd9\x8c\x56\xb3\xdd\x00")))
	if got.Body != "1234567" || err != nil {
		t.Errorf("got %q, %v", got.Body, err)
	}
}

func TestDecodeErrors(t *testing.T) {
	overlong := onePage(cbs.SchemeGSM7, nil)
	overlong.Contents[83] = 83
	for name, message := range map[string]cbs.Message{
		"nothing":           {},
		"a page cut short":  {Contents: []byte{1, 2, 3}},
		"length beyond 82":  overlong,
		"compressed":        onePage(0x60, []byte("a")),
		"binary 8-bit data": onePage(cbs.SchemeOctets, []byte{0xff}),
	} {
		t.Run(name, func(t *testing.T) {
			if _, err := cbs.Decode(message); !errors.Is(err, cbs.ErrNotText) {
				t.Errorf("got %v, want ErrNotText", err)
			}
		})
	}
}

func TestPublicPages(t *testing.T) {
	type expectation struct{ Text, Language string }
	type sample struct {
		Name  string
		Split struct {
			DCS     cbs.CodingScheme
			Content rrc.Octets
			CBData  rrc.Octets `json:"cb_data"`
		}
		Expected, Derived expectation
	}
	exceptions := map[string]string{
		"testCodingGroup0x02/Ucs2Hebrew":  "Android alone reads this scheme as UCS-2",
		"testCodingGroup0x02/Ucs2Arabic":  "the same",
		"testCodingGroup0x02/Ucs2Russian": "the same",
		"test_cbm_gsm7bit_with_lang":      "its prefix is not packed",
		"testCreateTriggerMessage":        "it is not text",
	}
	android := testenv.LoadSamples[sample](t, "pages/android.json")
	modemManager := testenv.LoadSamples[sample](t, "pages/modemmanager.json")
	for _, s := range slices.Concat(android, modemManager) {
		t.Run(s.Name, func(t *testing.T) {
			if reason, skip := exceptions[s.Name]; skip {
				t.Skip(reason)
			}
			want := strings.TrimRight(s.Expected.Text+s.Derived.Text, "\r")
			if len(s.Split.Content) > 82 { // a modem's trailer, which the source reads as a character
				s.Split.Content = s.Split.Content[:82]
				want = strings.TrimSuffix(want, "ᘁ")
			}
			message := cbs.Message{Scheme: s.Split.DCS, Contents: s.Split.CBData}
			if message.Contents == nil {
				message = onePage(s.Split.DCS, s.Split.Content)
			}
			got, err := cbs.Decode(message)
			wrongBody := want != "" && got.Body != want
			wrongLanguage := s.Expected.Language != "" && got.Language != s.Expected.Language
			if err != nil || wrongBody || wrongLanguage {
				t.Errorf("got %q, %v; want %q in %q", got, err, want, s.Expected.Language)
			}
		})
	}
}

func FuzzDecode(f *testing.F) {
	for _, v := range vectors.AllNGAP(f) {
		f.Add(uint8(cbs.SchemeGSM7), []byte(v.Contents))
	}
	f.Fuzz(func(t *testing.T, scheme uint8, contents []byte) {
		text, err := cbs.Decode(cbs.Message{Scheme: cbs.CodingScheme(scheme), Contents: contents})
		if err != nil {
			return
		}
		// These are the two things that Encode changes.
		text.Body = strings.TrimLeft(text.Body, "\ufeff\ufffe")
		if text.Language == "no" {
			text.Language = "nb"
		}
		if _, err := cbs.Encode(text); err == nil {
			roundTrip(t, text)
		}
	})
}

func ExampleEncode() {
	message, err := cbs.Encode(cbs.Text{Body: "Leave the coast now", Language: "en"})
	if err != nil {
		panic(err)
	}
	text, err := cbs.Decode(message)
	if err != nil {
		panic(err)
	}
	fmt.Println(message.Scheme.Alphabet(), message.Pages(), len(message.Contents), text.Body)
	// Output: GSM 7-bit 1 84 Leave the coast now
}
