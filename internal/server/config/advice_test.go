package config

import (
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

func TestAMisplacedKeyIsPointedToItsPlace(t *testing.T) {
	cases := map[string]string{
		"gnb:\n  nci: '0x000000010'": "gnb.nci: unknown key; " +
			"nci belongs under cells or under f1.cells or under mappedCells",
		"gnb: {cells: [{mcc: 001}]}": "gnb.cells[0].mcc: unknown key; mcc belongs under gnb",
		"gnb: {pcap: x}":             "pcap belongs at the top level",
		"cbc: {token: x}":            "token belongs under http",
		"mcc: 001":                   "mcc belongs under cbc or under gnb",
		"gnb: {pci: 1}":              "pci belongs under cells.mbs.neighbours",
		"gnb: {amf: x}":              `amf belongs under cbc or under gateway; the nearest here is "amfs"`,
		"gateway: {geojson: x}":      "geojson belongs under cbc.geocodes or under gnb.mbsAreas",
	}
	for content, want := range cases {
		t.Run(content, func(t *testing.T) {
			_, err := Parse("f.yaml", []byte(content))
			if err == nil || !strings.HasSuffix(err.Error(), want) {
				t.Errorf("got %v, want %s", err, want)
			}
		})
	}
}

func TestEveryKeyHasAPlaceToPointTo(t *testing.T) {
	for key, homes := range homesOfKeys() {
		for _, home := range homes {
			wrong := place{"log"}
			if slices.Equal(home, wrong) {
				wrong = place{"http"}
			}
			content, err := yaml.Marshal(map[string]map[string]int{wrong[0]: {key: 1}})
			if err != nil {
				t.Fatal(err)
			}
			_, err = Parse("f.yaml", content)
			if err == nil || !strings.Contains(err.Error(), describeHome(home.names(), wrong)) {
				t.Errorf("%s of %s: got %v", key, home, err)
			}
		}
	}
}

func TestAPaddedCellThatIsKnownInHexadecimalGetsAdvice(t *testing.T) {
	const advice = "line 2: cell 000000010 is read as decimal, which is 0xa; for the known cell write 0x10"
	cases := map[string]string{
		"gnb: {}\ncbc: {cells: [{nci: 000000010}]}":                                     advice,
		"gnb: {}\ncbc: {geocodes: [{name: a, value: b, cells: ['000000010']}]}":         advice,
		"cbc: {cells: [{nci: 0x10}]}\ngnb: {cells: [{nci: 000000010}]}":                 advice,
		"cbc: {cells: [{nci: 0x10}]}\ngnb: {f1: {cells: [{nci: 000000010}]}}":           advice,
		"gnb: {cells: [{nci: 10}, {nci: 16}]}\ncbc: {cells: [{nci: 000000010}]}":        "",
		"gnb: {cells: [{nci: 000000010}, {nci: 0x10}]}":                                 "",
		"gnb: {}\ncbc: {cells: [{nci: 000000011}, {nci: 10}, {nci: 001-01-000000010}]}": "",
	}
	for content, want := range cases {
		t.Run(content, func(t *testing.T) {
			file, err := Parse("f.yaml", []byte(content))
			if err != nil {
				t.Fatal(err)
			}
			if got := strings.Join(file.Notes, "\n"); got != want {
				t.Errorf("got %q, want %q", got, want)
			}
		})
	}
}
