package textfile

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var pastedForms = []string{
	"00101100ab000180",
	"0x00101100AB000180",
	"00 10 11 00 ab 00 01 80",
	"0010 1100 ab00 0180",
	"0010 11 00 ab 00 01 80",
	"00101100 ab00 0180",
	"00101\n100ab000180",
	"00:10:11:00:ab:00:01:80",
	"0010: 1100: ab00: 0180",
	"00-10-11-00-AB-00-01-80",
	"00,10,11,00,ab,00,01,80",
	"[00, 10, 11, 00, ab, 00, 01, 80]",
	"'00101100AB000180'H",
	"'00 10 11 00\n AB 00 01 80'H",
	"0x00, 0x10, 0x11, 0x00, 0xab, 0x00, 0x01, 0x80",
	"[]byte{0x0, 0x10, 0x11, 0x0, 0xab, 0x0, 0x1, 0x80}",
	"/* Frame (8 bytes) */\nstatic const unsigned char pkt1[8] = {\n" +
		"0x00, 0x10, 0x11, 0x00, /* .}#. */\n0xab, 0x00, 0x01, 0x80  /* .... */\n};",
	"0000   00 10 11 00 ab 00 01 80",
	"0000   00 10 11 00 ab 00 01 80   ········ # SIB6",
	"\t0x0000:  0010 1100 ab00 0180",
}

func TestHexIsReadAsItIsPasted(t *testing.T) {
	for _, form := range pastedForms {
		t.Run(form, func(t *testing.T) {
			got, err := Hex(form)
			if hex.EncodeToString(got) != "00101100ab000180" {
				t.Errorf("got %x, %v", got, err)
			}
		})
	}
}

// dumped is what the tools were given for the files in testdata/dumps and testdata/words. It has
// rows that repeat, and text that looks like digits, comments and delimiters.
var dumped = "\x00\x33\x00\x21\x00\x00\x05\x00\x23\x00\x02\x11\x00\x00\x5f\x00" +
	"{a} #|/* > <' */" + strings.Repeat("\x00", 64) + "cafe 12 ab cd ef" + "12"

func forEachFile(t *testing.T, pattern string, test func(*testing.T, []byte)) {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join("testdata", pattern))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no files: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			data, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			test(t, data)
		})
	}
}

func TestTheDumpsOfRealToolsAreRead(t *testing.T) {
	forEachFile(t, "dumps/*", func(t *testing.T, data []byte) {
		if got, err := Hex(string(data)); string(got) != dumped {
			t.Errorf("got %x, %v", got, err)
		}

		messages, err := HexLines(bytes.Repeat(data, 2))
		if err != nil || len(messages) != 2 {
			t.Fatalf("two dumps give %d messages, %v", len(messages), err)
		}
		second := messages[1]
		if string(second.Octets) != dumped || second.Line != bytes.Count(data, []byte("\n"))+1 {
			t.Errorf("the second is %x at line %d", second.Octets, second.Line)
		}
	})
}

func TestDumpsOfWordsOrInOtherBasesAreRefused(t *testing.T) {
	forEachFile(t, "words/*", func(t *testing.T, data []byte) {
		if got, err := HexLines(data); err == nil || !strings.HasPrefix(err.Error(), "line 1: ") {
			t.Errorf("got %x, %v", got, err)
		}
	})
}

func TestTheFieldsThatTsharkRepeatsAreNoMessages(t *testing.T) {
	forEachFile(t, "tshark-x-fields.txt", func(t *testing.T, data []byte) {
		if got, err := Hex(string(data)); len(got) != 49 {
			t.Errorf("got %x, %v", got, err)
		}
	})
}

func TestEachPlainLineIsAMessage(t *testing.T) {
	messages, err := HexLines([]byte("# four\n0000 1011\n\n0004 10 # x\n'01\n02'H\n0x0a0b\n"))
	if got := fmt.Sprintf("%x", messages); got != "[{2 00001011} {4 000410} {5 0102} {7 0a0b}]" {
		t.Errorf("got %s, %v", got, err)
	}
}

var doubtfulForms = map[string]string{
	"00\n0g":                         "line 2: 'g' is not a hexadecimal digit",
	"{0x00,\n0x01,\n0xzz}":           "line 3: 'z' is not",
	"{0x00,\n0x01":                   "no closing brace",
	"char a[3] = {0x00, 0x01};":      "declared with 3 octets, and has 2",
	"00101\n100":                     "line 1 is cut short; each line is one PDU",
	"{10, 11}":                       "has no 0x",
	"16, 17, 48":                     "may be decimal",
	"0, 16, 17, 0":                   "not one octet",
	"0x10, 17":                       "only some",
	"0x0010, 0x1100":                 "not one octet",
	"00,,10":                         "missing between two commas",
	"00, -10":                        "minus sign",
	"0:10:11:0":                      "not whole octets",
	"0 51 0 33":                      "not whole octets",
	"'00010000'B":                    "not a hexadecimal digit",
	"0000 00 10 11":                  "may be an offset",
	"0000: 85":                       "may be an offset",
	"00000000: 3c23 207d  #<} ":      "neither octets nor their text",
	"000000 c70f\n000002":            "may be swapped",
	"0010  00 10 11":                 "looks like an offset",
	"0000  00 10\n0004  11 00":       "line 2: the offset 0004 does not follow",
	"0000  41 42   AC":               "neither octets nor their text",
	"0000  00 10 0002  11 00":        "line 1: ",
	"0000  00 10\n*":                 "line 2: the dump ends without",
	"0000000 00 00\n*\n0000010":      "dump it with -v",
	"00000000  00\n*\nffffffff":      "not an offset",
	"Frame (3 bytes):\n0000  00 10 ": "says 3 octets",
}

func TestDoubtfulHexIsRefused(t *testing.T) {
	for form, want := range doubtfulForms {
		t.Run(form, func(t *testing.T) {
			got, err := HexLines([]byte(form))
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %x, %v, want %s", got, err, want)
			}
		})
	}
}

func FuzzHexLines(f *testing.F) {
	for _, form := range pastedForms {
		f.Add(form)
	}
	for form := range doubtfulForms {
		f.Add(form)
	}
	f.Fuzz(func(t *testing.T, text string) {
		messages, _ := HexLines([]byte(text))
		for _, message := range messages {
			if len(message.Octets) == 0 || message.Line < 1 {
				t.Fatalf("got %x at line %d", message.Octets, message.Line)
			}
		}
	})
}
