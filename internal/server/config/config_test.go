package config

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// habits has numbers and identities in each of the ways that people write them.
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

func encode(t *testing.T, to encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := to.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func TestHabitsAndEncodings(t *testing.T) {
	want := plugin.DefaultConfig()
	want.PLMN = rrc.PLMN{MCC: "001", MNC: "01"}
	want.Name = "Zürich"
	want.PWSValidityTime = 60
	want.PrimaryDuration = 90 * time.Second
	sd := rrc.Some[uint32](0x010203)
	want.Slices = []plugin.Slice{{SST: 1, SD: sd}, {SST: 2, SD: sd}, {SST: 3}}
	slow := rrc.PCCHConfig{DefaultPagingCycle: 256}
	want.Cells = []plugin.CellConfig{
		{ID: 16, TAC: 16, EmergencyAreas: []pws.EmergencyAreaID{1}, Paging: slow},
		{ID: 17, TAC: 10, EmergencyAreas: []pws.EmergencyAreaID{10}, Paging: slow},
	}

	files := map[string]string{
		"plain":                 habits,
		"BOM":                   "\ufeff" + habits,
		"CRLF":                  strings.ReplaceAll(habits, "\n", "\r\n"),
		"UTF-16":                encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), habits),
		"UTF-16 without a mark": encode(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), habits),
		"document markers":      "---\n" + habits + "---\n",
	}
	for name, content := range files {
		t.Run(name, func(t *testing.T) {
			file, err := Parse("f.yaml", []byte(content))
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(want, file.GNB.Node); diff != "" {
				t.Error(diff)
			}
		})
	}
}

var badFiles = []struct{ name, content, want string }{
	{name: "misspelt section", content: "gbn:", want: `f.yaml:1: gbn: unknown key; the nearest is "gnb"`},
	{
		name:    "misspelt key in a list",
		content: "gnb:\n  cells:\n    - tca: 1",
		want:    `f.yaml:3: gnb.cells[0].tca: unknown key; the nearest is "tac"`,
	},
	{name: "MNC of one digit", content: "gnb:\n  mnc: 1", want: `f.yaml:2: gnb.mnc: "1" is not 2 to 3 digits`},
	{name: "key without a value", content: "gnb:\n  mnc:", want: "f.yaml:2: gnb.mnc: expected a single value"},
	{name: "key twice", content: "gnb:\n  id: 1\n  id: 2", want: "f.yaml:3: gnb.id: the key is there twice"},
	{name: "mapping for a list", content: "gnb:\n  cells: {nci: 1}", want: "f.yaml:2: gnb.cells: expected a list"},
	{
		name:    "required key missing",
		content: "gnb:\n  slices: [{sd: 1}]",
		want:    `f.yaml:2: gnb.slices[0]: the key "sst" is missing`,
	},
	{
		name:    "duration without a unit",
		content: "gnb:\n  primaryDuration: 60",
		want:    `"60" is not a duration with its unit`,
	},
	{name: "unknown validity time", content: "gnb:\n  pwsValidityTime: 2m", want: `"2m" is not one of 1m,`},
	{
		name:    "unknown subcarrier spacing",
		content: "gnb:\n  subcarrierSpacing: 20",
		want:    `"20" is not one of [15 30 60 120]`,
	},
	{
		name:    "two cells with one identity",
		content: "gnb:\n  cells: [{nci: 1}, {nci: 1}]",
		want:    "two cells with identity 0x1",
	},
	{name: "Latin-1", content: "gnb:\n  name: Z\xfcrich", want: "f.yaml: line 2 is neither UTF-8 nor UTF-16"},
	{name: "two documents", content: "gnb: {}\n---\ngnb: {}", want: "a second document"},
	{
		name:    "misspelt key of an AMF",
		content: "gateway: {amf: {adress: x}}",
		want:    `gateway.amf.adress: unknown key; the nearest is "address"`,
	},
	{
		name:    "incomplete address",
		content: "gateway: {listen: 127.0.0}",
		want:    `f.yaml:1: gateway.listen: "127.0.0" is not an address`,
	},
	{name: "malformed OCUDU pattern", content: "gateway: {ocudu: {nodes: ['[']}}", want: "is not a node's id"},
	{name: "SI period without a unit", content: "gateway: {ocudu: {siPeriod: 32}}", want: "is not a duration"},
	{name: "no time scaling", content: "gateway: {ocudu: {timeScaling: .nan}}", want: "is not a number from 0.01"},
	{name: "malformed pattern", content: "gateway: {exclude: ['[']}", want: "is not a node's id, or a pattern"},
	{name: "unknown log format", content: "log: {format: xml}", want: `"xml" is not one of text, json`},
	{name: "URL without a scheme", content: "cbc: {amf: localhost}", want: `"localhost" is not a URL`},
	{
		name:    "radius without a position",
		content: "cbc: {cells: [{nci: 1, radius: 5km}]}",
		want:    "give both position and radius",
	},
	{name: "geocode without an area", content: "cbc: {geocodes: [{name: a, value: b}]}", want: "give tais, cells"},
	{name: "short TMGI", content: "gnb: {mbsAreas: [{tmgi: 1}]}", want: `"1" is not a TMGI`},
	{
		name:    "truncated IE",
		content: "gnb: {cells: [{mbs: {drx: ff}}]}",
		want:    "drx-ConfigPTM-List: message is truncated",
	},
	{name: "too short a recheck", content: "cbc: {recheck: 5s}", want: "must be at least 6s"},
	{name: "tab as indentation", content: "gnb:\n\tid: 1", want: "f.yaml: yaml: line 2"},
}

func TestErrorsNameFileLineAndKey(t *testing.T) {
	for _, bad := range badFiles {
		t.Run(bad.name, func(t *testing.T) {
			_, err := Parse("f.yaml", []byte(bad.content))
			if err == nil || !strings.Contains(err.Error(), bad.want) {
				t.Errorf("got %v, want %s", err, bad.want)
			}
		})
	}
}

const places = `
gnb:
  mcc: 001
  mnc: 01
  cells: [{nci: 1, position: "1,2", radius: 3km, mbs: {neighbours: []}}, {nci: 2}]
  mbsAreas: [{tmgi: 000010, circles: ["1,2,3km"]}]
cbc:
  recheck: 2m
  cells: [{nci: 208-93-3}]
  geocodes: [{name: same, value: 006109, tais: [000010], polygons: ["0,0 1,0 0,1"]}]
`

func TestPlaces(t *testing.T) {
	file, err := Parse("f.yaml", []byte(places))
	if err != nil {
		t.Fatal(err)
	}

	home := rrc.PLMN{MCC: "001", MNC: "01"}
	circle := geo.Circle{Centre: geo.Point{Latitude: 1, Longitude: 2}, Radius: 3000}
	want := alert.Network{
		PLMN:    home,
		Recheck: 2 * time.Minute,
		Cells: []alert.Cell{
			{CGI: rrc.CGI{PLMN: home, Cell: 1}, Coverage: &circle},
			{CGI: rrc.CGI{PLMN: home, Cell: 2}},
			{CGI: rrc.CGI{PLMN: plugin.DefaultConfig().PLMN, Cell: 3}},
		},
		Geocodes: map[alert.Geocode]alert.Area{
			{Name: "SAME", Value: "006109"}: {
				TAIs:   []rrc.TAI{{PLMN: home, TAC: 16}},
				Shapes: []geo.Shape{geo.Polygon{{}, {Latitude: 1}, {Longitude: 1}}},
			},
		},
		PrimaryDuration: time.Minute,
	}
	if diff := cmp.Diff(want, file.Network()); diff != "" {
		t.Error(diff)
	}

	node := file.GNB.Node
	if got := node.SessionAreas[rrc.TMGI{Service: 16}][0]; got != geo.Shape(circle) {
		t.Errorf("the session's area is %v, want %v", got, circle)
	}
	if node.Cells[0].MBS.Neighbours == nil {
		t.Error("an empty list of neighbours is taken as no list")
	}
	if got := node.Cells[1].MBS.Neighbours; got != nil {
		t.Errorf("a cell without a list of neighbours has %v", got)
	}
}

func TestEachExampleHasItsOwnStateAndAPlaceForEachCell(t *testing.T) {
	t.Setenv("NRCAST_TOKEN", "secret")
	const examples = "../../../examples/"
	paths, _ := filepath.Glob(examples + "*.yaml")
	paths = append(paths, examples+"embed/core.yaml", examples+"compose/nrcast.yaml")

	userOf := map[string]string{"": "a file without stateDir"}
	for _, path := range paths {
		t.Run(strings.TrimPrefix(path, examples), func(t *testing.T) {
			file, err := Load(path)
			if err != nil {
				t.Fatal(err)
			}
			if other := userOf[file.StateDir]; other != "" {
				t.Errorf("it shares its state with %s", other)
			}
			userOf[file.StateDir] = path

			for _, cell := range file.Network().Cells {
				if cell.Coverage == nil {
					t.Errorf("%s has no position", cell.CGI)
				}
			}
			if standIn := file.Gateway.StandIn; standIn != nil && standIn.Coverage == nil {
				t.Error("its stand-ins have no position")
			}
		})
	}
}

func FuzzParse(f *testing.F) {
	f.Add(habits)
	f.Add(places)
	for _, bad := range badFiles {
		f.Add(bad.content)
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
