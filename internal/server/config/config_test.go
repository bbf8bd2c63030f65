package config

import (
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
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
	"gbn:":                                   `f.yaml:1: gbn: unknown key; the nearest is "gnb"`,
	"gnb:\n  cells:\n    - tca: 1":           `f.yaml:3: gnb.cells[0].tca: unknown key; the nearest is "tac"`,
	"gnb:\n  mnc: 1":                         `f.yaml:2: gnb.mnc: "1" is not 2 to 3 digits`,
	"gnb:\n  mnc:":                           "f.yaml:2: gnb.mnc: expected a single value",
	"gnb:\n  id: 1\n  id: 2":                 "f.yaml:3: gnb.id: the key is there twice",
	"gnb:\n  cells: {nci: 1}":                "f.yaml:2: gnb.cells: expected a list",
	"gnb:\n  slices: [{sd: 1}]":              `f.yaml:2: gnb.slices[0]: the key "sst" is missing`,
	"gnb:\n  primaryDuration: 60":            `"60" is not a duration with its unit`,
	"gnb:\n  pwsValidityTime: 2m":            `"2m" is not one of 1m,`,
	"gnb:\n  subcarrierSpacing: 20":          `"20" is not one of [15 30 60 120]`,
	"gnb:\n  cells: [{nci: 1}, {nci: 1}]":    "two cells with identity 0x1",
	"gnb:\n  name: Z\xfcrich":                "f.yaml: line 2 is neither UTF-8 nor UTF-16",
	"gnb: {}\n---\ngnb: {}":                  "a second document",
	"gateway: {amf: {adress: x}}":            `gateway.amf.adress: unknown key; the nearest is "address"`,
	"gateway: {listen: 127.0.0}":             `f.yaml:1: gateway.listen: "127.0.0" is not an address`,
	"gateway: {exclude: ['[']}":              "is not a node's id, or a pattern",
	"log: {format: xml}":                     `"xml" is not one of text, json`,
	"cbc: {amf: localhost}":                  `"localhost" is not a URL`,
	"cbc: {cells: [{nci: 1, radius: 5km}]}":  "give both position and radius",
	"cbc: {geocodes: [{name: a, value: b}]}": "give tais, cells",
	"gnb: {mbsAreas: [{tmgi: 1}]}":           `"1" is not a TMGI`,
	"gnb: {cells: [{mbs: {drx: ff}}]}":       "drx-ConfigPTM-List: message is truncated",
	"gnb:\n\tid: 1":                          "f.yaml: yaml: line 2",
}

func TestErrorsNameFileLineAndKey(t *testing.T) {
	for content, want := range faults {
		if _, err := Parse("f.yaml", []byte(content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
}

const places = `
gnb:
  mcc: 001
  mnc: 01
  cells: [{nci: 1, position: "1,2", radius: 3km, mbs: {neighbours: []}}, {nci: 2}]
  mbsAreas: [{tmgi: 000010, circles: ["1,2,3km"]}]
cbc:
  cells: [{nci: 208-93-3}]
  geocodes: [{name: same, value: 006109, tais: [000010], polygons: ["0,0 1,0 0,1"]}]
`

func TestPlaces(t *testing.T) {
	file, err := Parse("f.yaml", []byte(places))
	if err != nil {
		t.Fatal(err)
	}
	home, circle := rrc.PLMN{MCC: "001", MNC: "01"}, geo.Circle{Centre: geo.Point{Latitude: 1, Longitude: 2}, Radius: 3000}
	want := alert.Network{
		PLMN: home,
		Cells: []alert.Cell{
			{CGI: rrc.CGI{PLMN: home, Cell: 1}, Coverage: &circle}, {CGI: rrc.CGI{PLMN: home, Cell: 2}}, {CGI: rrc.CGI{PLMN: plugin.DefaultConfig().PLMN, Cell: 3}},
		},
		Geocodes: map[alert.Geocode]alert.Area{
			{Name: "SAME", Value: "006109"}: {TAIs: []rrc.TAI{{PLMN: home, TAC: 16}}, Shapes: []geo.Shape{geo.Polygon{{}, {Latitude: 1}, {Longitude: 1}}}},
		},
	}
	if diff := cmp.Diff(want, file.Network()); diff != "" {
		t.Error(diff)
	}
	if node := file.GNB.Node; node.SessionAreas[rrc.TMGI{Service: 16}][0] != geo.Shape(circle) || node.Cells[0].MBS.Neighbours == nil || node.Cells[1].MBS.Neighbours != nil {
		t.Errorf("%+v", node)
	}
}

func TestTheExamplesLoad(t *testing.T) {
	for _, name := range []string{"standalone.yaml", "free5gc-ueransim.yaml", "embed/core.yaml"} {
		if _, err := Load("../../../examples/" + name); err != nil {
			t.Error(err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(habits)
	f.Add(places)
	for content := range faults {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		if strings.Contains(content, "File") || strings.Contains(content, "geojson") {
			t.Skip("it would read whatever file it names")
		}
		if _, err := Parse("f.yaml", []byte(content)); err != nil && !strings.HasPrefix(err.Error(), "f.yaml:") {
			t.Fatalf("the error does not name the file: %v", err)
		}
	})
}
