package cbs_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/pws/cbs"
)

func TestNorwegianIsSentAsNB(t *testing.T) {
	for _, language := range []string{"no", "NO-no", "nb", "nb-NO"} {
		t.Run(language, func(t *testing.T) {
			gsm7, err := cbs.Encode(cbs.Text{Body: "Søk ly", Language: language})
			if err != nil || gsm7.Scheme != 0x0a {
				t.Errorf("7-bit text has scheme %#x, %v", gsm7.Scheme, err)
			}

			ucs2, err := cbs.Encode(cbs.Text{Body: strings.Repeat("–", 41), Language: language})
			if err != nil {
				t.Fatal(err)
			}
			for page := range slices.Chunk(ucs2.Contents[1:], 83) {
				if !bytes.HasPrefix(page, []byte("\x6e\x31")) {
					t.Errorf("a UCS-2 page begins with %x", page[:2])
				}
			}
		})
	}
}

func TestNorwegianIsReadUnderBothCodes(t *testing.T) {
	tests := []struct {
		name    string
		message cbs.Message
		want    string
	}{
		{name: "its own scheme", message: onePage(0x0a, []byte("a")), want: "nb"},
		{name: "7-bit after no", message: onePage(cbs.SchemeGSM7Prefixed, []byte("\xee\x77\x23\x0c")), want: "no"},
		{name: "7-bit after nb", message: onePage(cbs.SchemeGSM7Prefixed, []byte("\x6e\x71\x23\x0c")), want: "nb"},
		{name: "UCS-2 after no", message: onePage(cbs.SchemeUCS2Prefixed, []byte("\xee\x37\x00a")), want: "no"},
		{name: "UCS-2 after nb", message: onePage(cbs.SchemeUCS2Prefixed, []byte("\x6e\x31\x00a")), want: "nb"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			got, err := cbs.Decode(test.message)
			if err != nil || got != (cbs.Text{Body: "a", Language: test.want}) {
				t.Errorf("got %q, %v", got, err)
			}
		})
	}
}

func TestNoPageBeginsWithAByteOrderMark(t *testing.T) {
	// Each comes at every place of the first three pages.
	inserts := []string{"\ufeff", "\ufffe", "\ufeff\ufffe\ufeff", "🌊\ufeff", "\r\ufffe", "\ufeff\r\r\ufeff"}
	for language, prefixOctets := range map[string]int{"": 0, "ja": 2} {
		for _, insert := range inserts {
			for before := 1; before < 3*41; before++ {
				body := strings.Repeat("震", before) + insert + "震"
				message := roundTrip(t, cbs.Text{Body: body, Language: language})

				for page := range slices.Chunk(message.Contents[1:], 83) {
					first := string(page[prefixOctets : prefixOctets+2])
					if first == "\xfe\xff" || first == "\xff\xfe" {
						t.Fatalf("with %+q after %d characters in %q, a page is %x", insert, before, language, page)
					}
				}
			}
		}
	}
}

func TestAByteOrderMarkBeforeTheTextIsLeftOut(t *testing.T) {
	for _, body := range []string{"Leave", "地震"} {
		want := roundTrip(t, cbs.Text{Body: body})
		for _, marks := range []string{"\ufeff", "\ufffe", "\ufeff\ufeff\ufffe"} {
			got, err := cbs.Encode(cbs.Text{Body: marks + body})
			if err != nil || got.Scheme != want.Scheme || !bytes.Equal(got.Contents, want.Contents) {
				t.Errorf("%+q has scheme %#x and contents %x, %v", marks+body, got.Scheme, got.Contents, err)
			}
		}
	}
}
