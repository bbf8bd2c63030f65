package rrc_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/malformed"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/rrc"
)

func sib27FromJSON(t *testing.T, data json.RawMessage) rrc.SIB27 {
	type sib27JSON struct {
		IntendedServiceAreaList []struct {
			IntendedServiceAreaID rrc.AreaID
			AreaCoordinates       struct {
				PolygonArea rrc.Octets
				CircleArea  rrc.AreaCoordinates
			}
		}
	}

	var sib rrc.SIB27
	for _, area := range fromJSON[sib27JSON](t, data).IntendedServiceAreaList {
		coordinates := area.AreaCoordinates.CircleArea
		coordinates.Polygon = area.AreaCoordinates.PolygonArea
		sib.Areas = append(sib.Areas, rrc.IntendedArea{ID: area.IntendedServiceAreaID, Coordinates: coordinates})
	}
	return sib
}

func TestSIB20AndSIB27Vectors(t *testing.T) {
	sib20 := rrc.SIB20{MCCH: rrc.MCCHConfig{
		RepetitionPeriod:   32,
		Offset:             13,
		WindowStartSlot:    8,
		WindowDuration:     4,
		ModificationPeriod: 512,
	}}
	for _, name := range []string{"SIB20", "SIB27", "SIB27 without areas", "SIB20 and SIB27", "draft SIBXX"} {
		t.Run(name, func(t *testing.T) {
			vector := vectorNamed(t, vectors.AllRRC(t), name)
			profile := profileOf(vector)
			values := sibsOf(t, vector)
			message, err := rrc.ParseSystemInformation(vector.Hex, profile)
			if err != nil || len(message.SIBs) != len(values) {
				t.Fatalf("%d SIBs, %v; want %d", len(message.SIBs), err, len(values))
			}
			systemInformationCodec(profile).check(t, message, vector.Hex)

			for i, value := range values {
				sib, ok := message.SIBs[i].(*rrc.EncodedSIB)
				if !ok {
					t.Fatalf("SIB %d is a %T", i, message.SIBs[i])
				}
				if value["sib20"] != nil {
					sib20Codec().check(t, sib20, sib.Bytes)
					continue
				}
				sib27 := sib27FromJSON(t, value["sib27"])
				sib27Codec(profile).check(t, sib27, sib.Bytes)
				for _, area := range sib27.Areas {
					encoded := areaCoordinatesCodec().checkRoundTrip(t, area.Coordinates)
					malformed.CheckTruncations(t, encoded, areaCoordinatesCodec().parseError)
				}
			}
		})
	}
}

// threeSessions returns the sessions of the MCCH vectors, with the given areas.
func threeSessions(areas [3][]rrc.AreaID) []rrc.MBSSessionInfo {
	ids := []rrc.MBSSessionID{
		{TMGI: rrc.TMGI{Service: 0x101}, PLMNIndex: 1},
		{TMGI: rrc.TMGI{Service: 0x102, PLMN: rrc.PLMN{MCC: "208", MNC: "93"}}},
		{TMGI: rrc.TMGI{Service: 0x103}, PLMNIndex: 1},
	}
	var sessions []rrc.MBSSessionInfo
	for i, id := range ids {
		sessions = append(sessions, rrc.MBSSessionInfo{
			ID:      id,
			GRNTI:   32769 + uint16(i),
			Bearers: []rrc.MRB{{LogicalChannel: i + 1}},
			Areas:   areas[i],
		})
	}
	return sessions
}

func TestMCCHVectors(t *testing.T) {
	var noAreas [3][]rrc.AreaID
	scheduled := threeSessions(noAreas)[0]
	scheduled.Neighbours = rrc.Some[uint8](0x80)
	scheduled.MTCHIndexes = rrc.MTCHIndexes{DRX: rrc.Some(63), PDSCH: rrc.Some(15), SSBWindow: rrc.Some(15)}

	tests := map[string]rrc.MBSBroadcastConfiguration{
		"MCCH without sessions": {},
		"MCCH with neighbours": {
			Sessions:   []rrc.MBSSessionInfo{scheduled},
			Neighbours: []rrc.NeighbourCell{{PCI: 322, ARFCN: rrc.Some(437000)}},
		},
		"MCCH with an empty neighbour list": {Sessions: threeSessions(noAreas), Neighbours: []rrc.NeighbourCell{}},
		"MCCH with session areas":           {Sessions: threeSessions([3][]rrc.AreaID{{1, 32}, nil, {17}})},
		"draft MCCH with session areas":     {Sessions: threeSessions([3][]rrc.AreaID{{0, 32}, {8}, nil})},
	}
	for name, want := range tests {
		t.Run(name, func(t *testing.T) {
			vector := vectorNamed(t, vectors.AllRRC(t), name)
			mcchCodec(profileOf(vector)).check(t, want, vector.Hex)
		})
	}
}

func TestTheThreeMeaningsOfANeighbourList(t *testing.T) {
	first := rrc.NeighbourCell{PCI: 1}
	second := rrc.NeighbourCell{PCI: 2}
	both := []rrc.NeighbourCell{first, second}
	inSecondOnly := &rrc.MBSSessionInfo{Neighbours: rrc.Some[uint8](0b0100_0000)}

	tests := []struct {
		name            string
		list            []rrc.NeighbourCell
		cell            rrc.NeighbourCell
		provided, known bool
	}{
		{name: "an absent list says nothing", cell: first},
		{name: "an empty list says no", list: []rrc.NeighbourCell{}, cell: first, known: true},
		{name: "a listed cell without the session", list: both, cell: first, known: true},
		{name: "a listed cell with the session", list: both, cell: second, provided: true, known: true},
		{name: "a cell that is not listed", list: both, cell: rrc.NeighbourCell{PCI: 3}},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			message := rrc.MBSBroadcastConfiguration{Neighbours: test.list}
			provided, known := message.ProvidedBy(inSecondOnly, test.cell)
			if provided != test.provided || known != test.known {
				t.Errorf("provided %t, known %t; want %t, %t", provided, known, test.provided, test.known)
			}
		})
	}
}

func TestTMGIText(t *testing.T) {
	tests := map[string]bool{
		"00002a":         true,
		"ffffff-001-001": true,
		"2a":             false,
		"00002a-208":     false,
		"00002g":         false,
		"":               false,
	}
	for text, valid := range tests {
		t.Run(fmt.Sprintf("%q", text), func(t *testing.T) {
			var tmgi rrc.TMGI
			err := tmgi.UnmarshalText([]byte(text))
			if accepted := err == nil; accepted != valid {
				t.Fatalf("accepted is %t, want %t: %v", accepted, valid, err)
			}
			if valid && tmgi.String() != text {
				t.Errorf("it reads as %s", tmgi)
			}
		})
	}
}

func FuzzMBS(f *testing.F) {
	for _, v := range vectors.AllRRC(f) {
		draft := profileOf(v) == rrc.Draft
		if strings.HasPrefix(v.Type, "MCCH") {
			f.Add([]byte(v.Hex), draft)
		}
		if !strings.HasPrefix(v.Type, "BCCH-DL-SCH") {
			continue
		}
		message, err := rrc.ParseSystemInformation(v.Hex, profileOf(v))
		if err != nil {
			f.Fatalf("%s: %v", v.Name, err)
		}
		if sib, ok := message.SIBs[0].(*rrc.EncodedSIB); ok {
			f.Add([]byte(sib.Bytes), draft)
		}
	}

	// Input may be refused. What is accepted has to survive being written and read again.
	f.Fuzz(func(t *testing.T, encoded []byte, draft bool) {
		profile := draftIf(draft)
		if sib20, err := rrc.ParseSIB20(encoded); err == nil {
			sib20Codec().checkRoundTrip(t, sib20)
		}
		if sib27, err := rrc.ParseSIB27(encoded, profile); err == nil {
			sib27Codec(profile).checkRoundTrip(t, sib27)
			for _, area := range sib27.Areas {
				checkAreaIsUsableOrRefused(t, area.Coordinates)
			}
		}
		if mcch, err := rrc.ParseMCCH(encoded, profile); err == nil {
			checkMCCHSurvives(t, mcch, profile)
		}
	})
}

// checkAreaIsUsableOrRefused checks that geo handles any coordinates, or calls them an unusable shape.
func checkAreaIsUsableOrRefused(t *testing.T, coordinates rrc.AreaCoordinates) {
	t.Helper()
	shape, err := geo.ParseIntendedArea(coordinates)
	if err == nil {
		shape.Contains(geo.Point{}) // must not panic
		_, _, err = geo.EncodeIntendedArea(shape)
	}
	if err != nil && !errors.Is(err, geo.ErrShape) {
		t.Fatalf("%+v: got %v, want ErrShape or no error", coordinates, err)
	}
}

func checkMCCHSurvives(t *testing.T, mcch rrc.MBSBroadcastConfiguration, profile rrc.Profile) {
	t.Helper()
	encoded, err := mcch.Append(nil, profile)
	if slices.ContainsFunc(mcch.Sessions, canOnlyBeRead) {
		if !errors.Is(err, rrc.ErrRange) {
			t.Fatalf("writing %+v: got %v, want ErrRange", mcch, err)
		}
		return
	}
	if err != nil {
		t.Fatalf("writing %+v: %v", mcch, err)
	}

	again, err := rrc.ParseMCCH(encoded, profile)
	if diff := cmp.Diff(mcch, again); err != nil || diff != "" {
		t.Fatalf("reading it again: %v\n%s", err, diff)
	}
}

// canOnlyBeRead reports whether a session's TMGI lacks its MCC, or several entries
// of a draft mapping have given it more areas than one entry holds.
func canOnlyBeRead(session rrc.MBSSessionInfo) bool {
	lacksMCC := session.ID.PLMNIndex == 0 && session.ID.TMGI.PLMN.MCC == ""
	return lacksMCC || len(session.Areas) > rrc.MaxIntendedAreas
}
