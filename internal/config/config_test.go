package config

import (
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

const habits = `# as free5gc and UERANSIM write them
gnb:
  mcc: 001
  mnc: 01
  name: Zürich
  slices: [{sst: 0x1, sd: 010203}, {sst: 2, sd: 0x010203}, {sst: 3}]
  pwsValidityTime: 1h
  primaryDuration: 90s
  cells:
    - {nci: '0x10', tac: 000010, paging: &slow {cycle: 256}}
    - {nci: 17, tac: 10, emergencyAreas: ['00000a'], paging: *slow}
`

func TestHabitsAndEncodings(t *testing.T) {
	want := plugin.DefaultConfig()
	want.PLMN, want.Name, want.PWSValidityTime, want.PrimaryDuration = rrc.PLMN{MCC: "001", MNC: "01"}, "Zürich", 60, 90*time.Second
	want.Slices = []plugin.Slice{{SST: 1, SD: rrc.Some[uint32](0x010203)}, {SST: 2, SD: rrc.Some[uint32](0x010203)}, {SST: 3}}
	slow := rrc.PCCHConfig{DefaultPagingCycle: 256}
	want.Cells = []plugin.CellConfig{
		{ID: 16, TAC: 16, EmergencyAreas: []pws.EmergencyAreaID{1}, Paging: slow},
		{ID: 17, TAC: 10, EmergencyAreas: []pws.EmergencyAreaID{10}, Paging: slow},
	}
	littleEndian, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(habits)
	unmarked, _ := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(habits)
	for name, content := range map[string]string{
		"plain": habits, "BOM": "\ufeff" + habits, "CRLF": strings.ReplaceAll(habits, "\n", "\r\n"),
		"UTF-16": littleEndian, "UTF-16 without a mark": unmarked, "document markers": "---\n" + habits + "---\n",
	} {
		file, err := Parse("f.yaml", []byte(content))
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if diff := cmp.Diff(want, file.GNB.Node); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}

var faults = map[string]string{
	"gbn:":                                `f.yaml:1: gbn: unknown key; the nearest is "gnb"`,
	"gnb:\n  cells:\n    - tca: 1":        `f.yaml:3: gnb.cells[0].tca: unknown key; the nearest is "tac"`,
	"gnb:\n  mnc: 1":                      `f.yaml:2: gnb.mnc: "1" is not 2 to 3 digits`,
	"gnb:\n  mnc:":                        "f.yaml:2: gnb.mnc: expected a single value",
	"gnb:\n  id: 1\n  id: 2":              "f.yaml:3: gnb.id: the key is there twice",
	"gnb:\n  cells: {nci: 1}":             "f.yaml:2: gnb.cells: expected a list",
	"gnb:\n  slices: [{sd: 1}]":           `f.yaml:2: gnb.slices[0]: the key "sst" is missing`,
	"gnb:\n  primaryDuration: 60":         `"60" is not a duration with its unit`,
	"gnb:\n  pwsValidityTime: 2m":         `"2m" is not one of 1m,`,
	"gnb:\n  subcarrierSpacing: 20":       `"20" is not one of [15 30 60 120]`,
	"gnb:\n  cells: [{nci: 1}, {nci: 1}]": "two cells with identity 0x1",
	"gnb:\n  name: Z\xfcrich":             "f.yaml: line 2 is neither UTF-8 nor UTF-16",
	"gnb: {}\n---\ngnb: {}":               "a second document",
	"gnb:\n\tid: 1":                       "f.yaml: yaml: line 2",
}

func TestErrorsNameFileLineAndKey(t *testing.T) {
	for content, want := range faults {
		if _, err := Parse("f.yaml", []byte(content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(habits)
	for content := range faults {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		if _, err := Parse("f.yaml", []byte(content)); err != nil && !strings.HasPrefix(err.Error(), "f.yaml:") {
			t.Fatalf("the error does not name the file: %v", err)
		}
	})
}
