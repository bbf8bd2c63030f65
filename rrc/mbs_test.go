package rrc_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/rrc"
)

func vectorNamed(t *testing.T, name string) vectors.RRC {
	t.Helper()
	all := vectors.AllRRC(t)
	i := slices.IndexFunc(all, func(v vectors.RRC) bool { return v.Name == name })
	if i < 0 {
		t.Fatalf("no vector is named %q", name)
	}
	return all[i]
}

// checkCodec checks both directions, and every truncation.
func checkCodec[T any](t *testing.T, want T, encoded []byte, encode func(*T) ([]byte, error), parse func([]byte) (T, error)) {
	t.Helper()
	if got, err := encode(&want); err != nil || !bytes.Equal(got, encoded) {
		t.Errorf("encoded %x, %v; want %x", got, err, encoded)
	}
	got, err := parse(encoded)
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("decoded (-want +got): %v\n%s", err, diff)
	}
	for size := range encoded {
		if _, err := parse(encoded[:size]); !errors.Is(err, rrc.ErrTruncated) {
			t.Errorf("%d octets of %x give %v", size, encoded, err)
		}
	}
}

func TestSIB20AndSIB27Vectors(t *testing.T) {
	type sib27JSON struct {
		IntendedServiceAreaList []struct {
			IntendedServiceAreaID rrc.AreaID
			AreaCoordinates       struct {
				PolygonArea rrc.Octets
				CircleArea  rrc.AreaCoordinates
			}
		}
	}
	sib20 := rrc.SIB20{MCCH: rrc.MCCHConfig{RepetitionPeriod: 32, Offset: 13, WindowStartSlot: 8, WindowDuration: 4, ModificationPeriod: 512}}
	for _, name := range []string{"SIB20", "SIB27", "SIB27 without areas", "SIB20 and SIB27", "draft SIBXX"} {
		v := vectorNamed(t, name)
		profile := profileOf(v)
		message, err := rrc.ParseSystemInformation(v.Hex, profile)
		if err != nil || len(message.SIBs) != len(sibsOf(t, v)) {
			t.Fatalf("%s: %d SIBs, %v", name, len(message.SIBs), err)
		}
		checkSystemInformation(t, message, profile, v.Hex)
		for i, value := range sibsOf(t, v) {
			encoded, _ := message.SIBs[i].(*rrc.EncodedSIB)
			if value["sib20"] != nil {
				checkCodec(t, sib20, encoded.Bytes, func(s *rrc.SIB20) ([]byte, error) { return s.Append(nil) }, rrc.ParseSIB20)
				continue
			}
			var sib27 rrc.SIB27
			for _, area := range fromJSON[sib27JSON](t, value["sib27"]).IntendedServiceAreaList {
				area.AreaCoordinates.CircleArea.Polygon = area.AreaCoordinates.PolygonArea
				sib27.Areas = append(sib27.Areas, rrc.IntendedArea{ID: area.IntendedServiceAreaID, Coordinates: area.AreaCoordinates.CircleArea})
			}
			checkCodec(t, sib27, encoded.Bytes,
				func(s *rrc.SIB27) ([]byte, error) { return s.Append(nil, profile) },
				func(b []byte) (rrc.SIB27, error) { return rrc.ParseSIB27(b, profile) })
		}
	}
}

func threeSessions(areas ...[]rrc.AreaID) (sessions []rrc.MBSSessionInfo) {
	for i, ids := range areas {
		sessions = append(sessions, rrc.MBSSessionInfo{
			ID:    rrc.MBSSessionID{TMGI: rrc.TMGI{Service: 0x101 + uint32(i)}, PLMNIndex: 1},
			GRNTI: 32769 + uint16(i), Bearers: []rrc.MRB{{LogicalChannel: i + 1}}, Areas: ids,
		})
	}
	sessions[1].ID = rrc.MBSSessionID{TMGI: rrc.TMGI{Service: 0x102, PLMN: rrc.PLMN{MCC: "208", MNC: "93"}}}
	return sessions
}

func TestMCCHVectors(t *testing.T) {
	scheduled := threeSessions(nil, nil, nil)[:1]
	scheduled[0].Neighbours = rrc.Some[uint8](0x80)
	scheduled[0].MTCHIndexes = rrc.MTCHIndexes{DRX: rrc.Some(63), PDSCH: rrc.Some(15), SSBWindow: rrc.Some(15)}
	for name, want := range map[string]rrc.MBSBroadcastConfiguration{
		"MCCH without sessions":             {},
		"MCCH with neighbours":              {Sessions: scheduled, Neighbours: []rrc.NeighbourCell{{PCI: 322, ARFCN: rrc.Some(437000)}}},
		"MCCH with an empty neighbour list": {Sessions: threeSessions(nil, nil, nil), Neighbours: []rrc.NeighbourCell{}},
		"MCCH with session areas":           {Sessions: threeSessions([]rrc.AreaID{1, 32}, nil, []rrc.AreaID{17})},
		"draft MCCH with session areas":     {Sessions: threeSessions([]rrc.AreaID{0, 32}, []rrc.AreaID{8}, nil)},
	} {
		v := vectorNamed(t, name)
		checkCodec(t, want, v.Hex,
			func(m *rrc.MBSBroadcastConfiguration) ([]byte, error) { return m.Append(nil, profileOf(v)) },
			func(b []byte) (rrc.MBSBroadcastConfiguration, error) { return rrc.ParseMCCH(b, profileOf(v)) })
	}
}

func TestTheThreeMeaningsOfANeighbourList(t *testing.T) {
	a, b, unlisted := rrc.NeighbourCell{PCI: 1}, rrc.NeighbourCell{PCI: 2}, rrc.NeighbourCell{PCI: 3}
	tests := []struct {
		list            []rrc.NeighbourCell
		cell            rrc.NeighbourCell
		provided, known bool
	}{
		{nil, a, false, false},
		{[]rrc.NeighbourCell{}, a, false, true},
		{[]rrc.NeighbourCell{a, b}, a, false, true},
		{[]rrc.NeighbourCell{a, b}, b, true, true},
		{[]rrc.NeighbourCell{a, b}, unlisted, false, false},
	}
	for _, test := range tests {
		message := rrc.MBSBroadcastConfiguration{Neighbours: test.list}
		if provided, known := message.ProvidedBy(&rrc.MBSSessionInfo{Neighbours: rrc.Some[uint8](0x40)}, test.cell); provided != test.provided || known != test.known {
			t.Errorf("%+v: provided %t, known %t", test, provided, known)
		}
	}
}

func TestTMGIText(t *testing.T) {
	for text, valid := range map[string]bool{"00002a": true, "ffffff-001-001": true, "2a": false, "00002a-208": false, "00002g": false, "": false} {
		var tmgi rrc.TMGI
		if err := tmgi.UnmarshalText([]byte(text)); (err == nil) != valid || valid && tmgi.String() != text {
			t.Errorf("%q reads as %s, %v", text, tmgi, err)
		}
	}
}

func FuzzMBS(f *testing.F) {
	for _, v := range vectors.AllRRC(f) {
		if strings.HasPrefix(v.Type, "MCCH") {
			f.Add([]byte(v.Hex), profileOf(v) == rrc.Draft)
		} else if message, err := rrc.ParseSystemInformation(v.Hex, profileOf(v)); err == nil {
			if sib, ok := message.SIBs[0].(*rrc.EncodedSIB); ok {
				f.Add([]byte(sib.Bytes), profileOf(v) == rrc.Draft)
			}
		}
	}
	f.Fuzz(func(t *testing.T, encoded []byte, draft bool) {
		profile := map[bool]rrc.Profile{true: rrc.Draft}[draft]
		if sib20, err := rrc.ParseSIB20(encoded); err == nil {
			again, _ := sib20.Append(nil)
			if got, err := rrc.ParseSIB20(again); err != nil || !cmp.Equal(got, sib20) {
				t.Fatalf("%+v comes back as %+v, %v", sib20, got, err)
			}
		}
		sib27, _ := rrc.ParseSIB27(encoded, profile)
		for _, area := range sib27.Areas {
			if shape, err := geo.ParseIntendedArea(area.Coordinates); err == nil {
				shape.Contains(geo.Point{})
				_, _, _ = geo.EncodeIntendedArea(shape)
			}
		}
		if mcch, err := rrc.ParseMCCH(encoded, profile); err == nil {
			again, err := mcch.Append(nil, profile) // fails for a TMGI without its MCC
			if got, _ := rrc.ParseMCCH(again, profile); err == nil && len(got.Sessions) != len(mcch.Sessions) {
				t.Fatalf("%+v comes back as %+v", mcch, got)
			}
		}
	})
}
