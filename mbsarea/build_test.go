package mbsarea_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

func build(t *testing.T, config mbsarea.CellConfig, sessions ...mbsarea.Session) *mbsarea.Broadcast {
	t.Helper()
	broadcast, err := mbsarea.Build(config, sessions...)
	if err != nil {
		t.Fatal(err)
	}
	return broadcast
}

func rebuild(t *testing.T, before *mbsarea.Broadcast, sessions ...mbsarea.Session) *mbsarea.Broadcast {
	t.Helper()
	broadcast, err := before.Rebuild(sessions...)
	if err != nil {
		t.Fatal(err)
	}
	return broadcast
}

func vector(t *testing.T, name string) []byte {
	t.Helper()
	for _, v := range vectors.AllRRC(t) {
		if v.Name == name {
			return v.Hex
		}
	}
	t.Fatalf("no vector is named %q", name)
	return nil
}

func wantBytes(t *testing.T, name string, got, want []byte) {
	t.Helper()
	if !bytes.Equal(got, want) {
		t.Errorf("%s is %x, want %x", name, got, want)
	}
}

// bareSIB returns the own encoding of the SIB in an SI message.
func bareSIB(t *testing.T, message []byte, profile rrc.Profile) []byte {
	t.Helper()
	si, err := rrc.ParseSystemInformation(message, profile)
	if err != nil {
		t.Fatal(err)
	}
	sib, isEncoded := si.SIBs[0].(*rrc.EncodedSIB)
	if !isEncoded {
		t.Fatalf("the message has %s", si.SIBs[0].Type())
	}
	return sib.Bytes
}

// shapesIn returns the shapes of an SI message with SIB27.
func shapesIn(t *testing.T, message []byte) []geo.Shape {
	t.Helper()
	sib27, err := rrc.ParseSIB27(bareSIB(t, message, rrc.Standard), rrc.Standard)
	if err != nil {
		t.Fatal(err)
	}
	var shapes []geo.Shape
	for _, area := range sib27.Areas {
		shape, err := geo.KeepIntendedArea(area.Coordinates)
		if err != nil {
			t.Fatal(err)
		}
		shapes = append(shapes, shape)
	}
	return shapes
}

func TestBuildGivesTheBytesOfTheVectors(t *testing.T) {
	var config mbsarea.CellConfig
	config.MCCH = rrc.MCCHConfig{
		RepetitionPeriod:   32,
		Offset:             13,
		WindowStartSlot:    8,
		WindowDuration:     4,
		ModificationPeriod: 512,
	}
	empty := build(t, config)
	wantBytes(t, "SIB20", empty.SIB20Message, vector(t, "SIB20"))
	wantBytes(t, "the empty SIB27", empty.SIB27Message, vector(t, "SIB27 without areas"))
	wantBytes(t, "the empty MCCH", empty.MCCHMessage, vector(t, "MCCH without sessions"))

	// The vectors have the ids 1, 17 and 32. Sessions that then stop use up the ids between.
	shapes := shapesIn(t, vector(t, "SIB27"))
	numbered := build(t, config,
		session(1, shapes[:1]),
		session(2, manyCircles(2, 15)),
		session(3, circles(17)),
		session(4, manyCircles(18, 14)),
		session(5, shapes[1:]),
	)
	wantBytes(t, "SIB27", rebuild(t, numbered, session(1, shapes)).SIB27Message, vector(t, "SIB27"))

	sessions := []mbsarea.Session{session(0x101, shapes), session(0x102, nil), session(0x103, circles(17))}
	sessions[1].TMGI.PLMN = rrc.PLMN{MCC: "208", MNC: "93"}
	for i := range sessions {
		sessions[i].GRNTI = 0x8001 + uint16(i)
		sessions[i].Bearers = []rrc.MRB{{LogicalChannel: i + 1}}
	}
	mapped := rebuild(t, numbered, sessions...)
	wantBytes(t, "the MCCH", mapped.MCCHMessage, vector(t, "MCCH with session areas"))

	want := map[rrc.TMGI][]rrc.AreaID{sessions[0].TMGI: {1, 32}, sessions[1].TMGI: nil, sessions[2].TMGI: {17}}
	if diff := cmp.Diff(want, mapped.Mapping); diff != "" {
		t.Errorf("the mapping (-want +got):\n%s", diff)
	}
}

// Erlang's ASN.1 compiler reads these bytes as the areas 0 and 1 and a mapping by
// TMGI, and encodes them back the same.
func TestBuildInTheDraftProfile(t *testing.T) {
	config := mbsarea.CellConfig{Profile: rrc.Draft}
	var areas []geo.Shape
	for _, circle := range circles(0, 1) {
		coordinates, _, encodeErr := geo.EncodeIntendedArea(circle)
		area, keepErr := geo.KeepIntendedArea(coordinates)
		if err := errors.Join(encodeErr, keepErr); err != nil {
			t.Fatal(err)
		}
		areas = append(areas, area)
	}
	broadcast := build(t, config, session(1, areas[:1]), session(2, nil), session(3, areas))

	const sibXX = "0024855040830000004000000064030600000080800000c800"
	if got := hex.EncodeToString(broadcast.SIB27Message); got != sibXX {
		t.Errorf("SIBXX is %s, want %s", got, sibXX)
	}
	const mcch = "1040200000000c000800000000005000400000000001c0018002004000000200000000061001"
	if got := hex.EncodeToString(broadcast.MCCHMessage); got != mcch {
		t.Errorf("the MCCH is %s, want %s", got, mcch)
	}
	want := map[rrc.TMGI][]rrc.AreaID{{Service: 1}: {0}, {Service: 2}: nil, {Service: 3}: {0, 1}}
	if diff := cmp.Diff(want, broadcast.Mapping); diff != "" {
		t.Errorf("the mapping (-want +got):\n%s", diff)
	}
}

// wantOnAir lets the node settle, and fails unless it then sends the broadcast.
func wantOnAir(t *testing.T, s *airtest.Scene, broadcast *mbsarea.Broadcast) {
	t.Helper()
	sib27, mcch := s.SettledMBS()
	if diff := cmp.Diff(sib27, broadcast.SIB27); diff != "" {
		t.Errorf("SIB27 (-node +built):\n%s", diff)
	}
	if diff := cmp.Diff(mcch, broadcast.MCCH); diff != "" {
		t.Errorf("the MCCH (-node +built):\n%s", diff)
	}

	sent := make(map[rrc.SIBType][]byte)
	for _, tx := range s.During(time.Second, rrc.ChannelSI) {
		sent[s.FirstSIB(tx).Type()] = tx.Payload
	}
	wantBytes(t, "SIB20", broadcast.SIB20Message, sent[rrc.TypeSIB20])
	wantBytes(t, "SIB27", broadcast.SIB27Message, sent[rrc.TypeSIB27])
	wantBytes(t, "the bare SIB20", broadcast.SIB20Bytes, bareSIB(t, sent[rrc.TypeSIB20], s.Config.Profile))
	wantBytes(t, "the bare SIB27", broadcast.SIB27Bytes, bareSIB(t, sent[rrc.TypeSIB27], s.Config.Profile))
	wantBytes(t, "the MCCH", broadcast.MCCHMessage, s.During(time.Second, rrc.ChannelMCCH)[0].Payload)
}

func TestBuildAndASettledNodeAgree(t *testing.T) {
	for _, profile := range []rrc.Profile{rrc.Standard, rrc.Extended, rrc.Draft} {
		t.Run(profile.String(), func(t *testing.T) {
			growth := make(map[rrc.TMGI]geo.Growth)
			s := airtest.New(t, func(c *plugin.Config) {
				c.Profile = profile
				c.Cells[0].MBS = airtest.HostMBS()
				c.OnSession = func(e mbsarea.Event) { growth[e.TMGI] = e.Growth }
			})
			cell := s.Node.Identity().Cells[0]
			config := mbsarea.CellConfig{Config: airtest.HostMBS(), CGI: cell.CGI, TAC: cell.TAC, Profile: profile}

			located := session(3, nil)
			located.TMGI.PLMN = s.Config.PLMN
			located.Locations = []mbsarea.Location{{Cells: []rrc.CGI{cell.CGI}, Areas: polygons(0)}}
			located.Neighbours = config.Neighbours[:1]
			foreign := session(4, circles(1))
			foreign.TMGI.PLMN = rrc.PLMN{MCC: "001", MNC: "01"}
			sessions := []mbsarea.Session{session(1, circles(2, 1)), session(2, nil), located, foreign}

			s.SetSession(sessions...)
			broadcast := build(t, config, sessions...)
			wantOnAir(t, s, broadcast)
			if got := broadcast.Growth[located.TMGI]; got != growth[located.TMGI] || got.After <= got.Before {
				t.Errorf("the polygon grows by %+v, and in the node by %+v", got, growth[located.TMGI])
			}

			changed := []mbsarea.Session{session(2, circles(5)), located, foreign, session(6, circles(0, 1))}
			s.StopSession(1)
			s.SetSession(changed...)
			wantOnAir(t, s, rebuild(t, broadcast, changed...))
		})
	}
}

func TestBuildRefusesWhatCannotBeSent(t *testing.T) {
	plmn := rrc.PLMN{MCC: "208", MNC: "93"}
	tests := []struct {
		name     string
		config   mbsarea.CellConfig
		sessions []mbsarea.Session
		kind     error
		says     string
	}{
		{
			name:     "33 areas",
			sessions: []mbsarea.Session{session(1, manyCircles(0, 32)), session(2, circles(32))},
			kind:     mbsarea.ErrNoRoom,
			says:     "33 different areas, and SIB27 holds 32",
		},
		{
			name:     "four large polygons",
			sessions: []mbsarea.Session{session(1, polygons(0, 1, 2, 3))},
			kind:     mbsarea.ErrNoRoom,
			says:     "with 4 areas, the SI message with SIB27 has 377 octets, and the limit is 372",
		},
		{
			name:     "a cell with small SI messages",
			config:   mbsarea.CellConfig{MaxSIOctets: 14},
			sessions: []mbsarea.Session{session(1, circles(0))},
			kind:     mbsarea.ErrNoRoom,
			says:     "has 15 octets, and the limit is 14",
		},
		{
			name:     "1025 sessions",
			sessions: manySessions(rrc.MaxMBSSessions + 1),
			kind:     mbsarea.ErrNoRoom,
			says:     "1024 sessions",
		},
		{
			name:     "one TMGI with and without the cell's PLMN",
			config:   mbsarea.CellConfig{CGI: rrc.CGI{PLMN: plmn}},
			sessions: []mbsarea.Session{session(1, nil), {TMGI: rrc.TMGI{Service: 1, PLMN: plmn}}},
			kind:     mbsarea.ErrDuplicateTMGI,
			says:     "session 000001-208-93",
		},
		{
			name:     "a nil shape",
			sessions: []mbsarea.Session{session(7, []geo.Shape{airtest.Area(0), nil})},
			kind:     geo.ErrShape,
			says:     "session 000007: area 2",
		},
		{
			name:     "a radius that is not a number",
			sessions: []mbsarea.Session{session(7, []geo.Shape{geo.Circle{Radius: geo.Metres(math.NaN())}})},
			kind:     geo.ErrShape,
			says:     "session 000007: area 1",
		},
		{
			name:     "a service area of other cells",
			sessions: []mbsarea.Session{{Locations: []mbsarea.Location{{Cells: []rrc.CGI{{Cell: 2}}}}}},
			kind:     mbsarea.ErrNoCell,
			says:     "session 000000",
		},
		{
			name:     "one G-RNTI twice",
			sessions: []mbsarea.Session{{GRNTI: 77}, {TMGI: rrc.TMGI{Service: 1}, GRNTI: 77}},
			kind:     rrc.ErrRange,
			says:     "session 000001",
		},
		{
			name:     "a service id of 25 bits",
			sessions: []mbsarea.Session{session(1<<24, nil)},
			kind:     rrc.ErrRange,
			says:     "serviceId",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			_, err := mbsarea.Build(test.config, test.sessions...)
			wantError(t, err, test.kind, test.says)
		})
	}
}

func TestBuildTakesAllThatFits(t *testing.T) {
	sessions := manySessions(rrc.MaxMBSSessions)
	sessions[0].Areas = manyCircles(0, rrc.MaxIntendedAreas)
	full := build(t, mbsarea.CellConfig{}, sessions...)
	if len(full.SIB27.Areas) != rrc.MaxIntendedAreas || len(full.Mapping) != rrc.MaxMBSSessions {
		t.Errorf("%d areas and %d sessions", len(full.SIB27.Areas), len(full.Mapping))
	}

	exact := build(t, mbsarea.CellConfig{MaxSIOctets: 15}, session(1, circles(0)))
	if len(exact.SIB27Message) != 15 {
		t.Errorf("one circle takes %d octets", len(exact.SIB27Message))
	}
}

func TestAGRNTIThatIsAskedForIsNotPickedForAnotherSession(t *testing.T) {
	asking := session(2, nil)
	asking.GRNTI = 0x8001
	got := build(t, mbsarea.CellConfig{}, session(1, nil), asking).MCCH.Sessions
	if got[0].GRNTI != 0x8002 || got[1].GRNTI != 0x8001 {
		t.Errorf("the G-RNTIs are %#x and %#x", got[0].GRNTI, got[1].GRNTI)
	}
}

func TestRebuildGivesTheChangeNotification(t *testing.T) {
	running := session(1, circles(0, 1))
	before := build(t, mbsarea.CellConfig{}, running)
	tests := []struct {
		name     string
		sessions []mbsarea.Session
		want     rrc.MCCHNotice
	}{
		{name: "no change", sessions: []mbsarea.Session{running}},
		{name: "a start", sessions: []mbsarea.Session{session(2, nil), running}, want: rrc.SessionStart},
		{name: "a smaller area", sessions: []mbsarea.Session{session(1, circles(0))}, want: rrc.SessionChange},
		{
			name:     "another area",
			sessions: []mbsarea.Session{session(1, circles(2))},
			want:     rrc.SessionStart | rrc.SessionChange,
		},
		{name: "a stop", want: rrc.SessionChange},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			if got := rebuild(t, before, test.sessions...).Notice; got != test.want {
				t.Errorf("the notification is %02b, want %02b", got, test.want)
			}
		})
	}
}

func TestRebuildTakesTwoCallsWhenTheIDsRunOut(t *testing.T) {
	full := build(t, mbsarea.CellConfig{}, session(1, manyCircles(0, 32)))
	shifted := session(1, manyCircles(1, 32))
	_, err := full.Rebuild(shifted)
	wantError(t, err, mbsarea.ErrNoRoom, "no id is free for 1 of the new areas")

	dropped := rebuild(t, full, session(1, manyCircles(1, 31)))
	if got := rebuild(t, dropped, shifted).Mapping[shifted.TMGI]; len(got) != 32 {
		t.Errorf("the ids are %v", got)
	}
}

func TestRebuildKeepsIDsAndGRNTIs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 27))
	before := build(t, mbsarea.CellConfig{})
	for step := range 300 {
		var sessions []mbsarea.Session
		for _, service := range random.Perm(12)[:random.IntN(8)] {
			sessions = append(sessions, session(service, circles(service, 12+random.IntN(40))))
		}
		after := rebuild(t, before, sessions...)

		for _, old := range before.SIB27.Areas {
			for _, area := range after.SIB27.Areas {
				if (old.ID == area.ID) != slices.Equal(old.Coordinates.Center, area.Coordinates.Center) {
					t.Fatalf("step %d: %+v is followed by %+v", step, old, area)
				}
			}
		}
		for _, old := range before.MCCH.Sessions {
			for _, info := range after.MCCH.Sessions {
				if (old.ID == info.ID) != (old.GRNTI == info.GRNTI) {
					t.Fatalf("step %d: %+v is followed by %+v", step, old, info)
				}
			}
		}
		before = after
	}
}

func TestABearerChangedInPlaceIsAChange(t *testing.T) {
	compression := &rrc.ROHC{Profiles: [3]bool{true}}
	news := session(1, nil)
	news.Bearers = []rrc.MRB{{LogicalChannel: 1, ROHC: compression}}
	first, err := mbsarea.Build(mbsarea.CellConfig{}, news)
	if err != nil {
		t.Fatal(err)
	}

	compression.MaxCID = 4
	second, err := first.Rebuild(news)
	if err != nil {
		t.Fatal(err)
	}
	if second.Notice == 0 {
		t.Error("UEs are not told of the change")
	}
}
