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
		if got := roundTrip(t, cbs.Text{Body: v.Text}); !bytes.Equal(got.Contents, v.Contents) {
			t.Errorf("%s: got %x, want %x", v.Name, got.Contents, v.Contents)
		}
	}
}

func TestEveryLengthSurvives(t *testing.T) {
	tests := []struct {
		name, characters, language string
		longest                    int
	}{
		{"7-bit", "@£$¥èéùìòÇ\nØøÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./09:;<=>?¡AZÄÖÑÜ§¿azäöñüà", "en", 1395},
		{"only code 0", "@", "", 1395},
		{"7-bit with a prefix", "@az ", "sw", 1350},
		{"extension table", "\f^{}\\[~]|€", "", 690},
		{"mixed widths and line ends", "a€\r", "", 690},
		{"UCS-2", "地震д\u0d0d", "", 615},
		{"UCS-2 with a prefix", "地震", "ja", 600},
		{"beyond UCS-2", "震🌊", "", 300},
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
		text   cbs.Text
		scheme cbs.CodingScheme
		page   string
	}{
		{cbs.Text{Body: "hellohello"}, 0x0f, "\xe8\x32\x9b\xfd\x46\x97\xd9\xec"},
		{cbs.Text{Body: "€", Language: "de"}, 0x00, "\x9b\x72"},
		{cbs.Text{Body: "a", Language: "is"}, 0x24, "\xe1\x46"},
		{cbs.Text{Body: "a", Language: "ru"}, 0x10, "\xf2\x7a\x23"},
		{cbs.Text{Body: "д"}, 0x48, "\x04\x34\x00\x0d"},
		{cbs.Text{Body: "д", Language: "ru"}, 0x11, "\xf2\x3a\x04\x34"},
	}
	for _, test := range tests {
		if got := roundTrip(t, test.text); got.Scheme != test.scheme || !bytes.HasPrefix(got.Contents[1:], []byte(test.page)) {
			t.Errorf("%q: scheme %#x, page %x; want %#x, %x…", test.text, got.Scheme, got.Contents[1:9], test.scheme, test.page)
		}
	}
}

func TestEncodeErrorsNameTheCause(t *testing.T) {
	for text, want := range map[cbs.Text]string{
		{}:                                     "empty",
		{Body: "\xff"}:                         "not valid UTF-8",
		{Body: "a\r"}:                          "padding",
		{Body: "a", Language: "eng"}:           `language "eng"`,
		{Body: strings.Repeat("a", 1396)}:      "1396 characters, and 15 pages of GSM 7-bit hold 1395",
		{Body: strings.Repeat("a", 615) + "’"}: `616 characters, and 15 pages of UCS-2 hold 615; UCS-2 is needed for "’"`,
		{Body: strings.Repeat("€", 691)}:       "less those that cannot end a page",
	} {
		if _, err := cbs.Encode(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// onePage wraps the octets of a page as CB Data, filled with zeros.
func onePage(scheme cbs.CodingScheme, octets []byte) cbs.Message {
	return cbs.Message{Scheme: scheme, Contents: slices.Concat([]byte{1}, octets, make([]byte, 82-len(octets)), []byte{byte(len(octets))})}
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
		if _, err := cbs.Decode(message); !errors.Is(err, cbs.ErrNotText) {
			t.Errorf("%s: got %v, want ErrNotText", name, err)
		}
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
	for _, s := range slices.Concat(testenv.LoadSamples[sample](t, "pages/android.json"), testenv.LoadSamples[sample](t, "pages/modemmanager.json")) {
		t.Run(s.Name, func(t *testing.T) {
			if reason, skip := exceptions[s.Name]; skip {
				t.Skip(reason)
			}
			want := strings.TrimRight(s.Expected.Text+s.Derived.Text, "\r")
			if len(s.Split.Content) > 82 { // a modem's trailer, which the source reads as a character
				s.Split.Content, want = s.Split.Content[:82], strings.TrimSuffix(want, "ᘁ")
			}
			message := cbs.Message{Scheme: s.Split.DCS, Contents: s.Split.CBData}
			if message.Contents == nil {
				message = onePage(s.Split.DCS, s.Split.Content)
			}
			got, err := cbs.Decode(message)
			if err != nil || want != "" && got.Body != want || s.Expected.Language != "" && got.Language != s.Expected.Language {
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
		if _, err := cbs.Encode(text); err == nil {
			roundTrip(t, text)
		}
	})
}

func ExampleEncode() {
	message, _ := cbs.Encode(cbs.Text{Body: "Leave the coast now", Language: "en"})
	text, _ := cbs.Decode(message)
	fmt.Println(message.Scheme.Alphabet(), message.Pages(), len(message.Contents), text.Body)
	// Output: GSM 7-bit 1 84 Leave the coast now
}
