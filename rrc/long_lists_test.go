package rrc_test

import (
	"bytes"
	_ "embed"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/rrc"
)

// The lists of Release 19 are checked here at their greatest length, since tshark 4.0
// cannot read them. It judges the older lists in package integration.
//
// Erlang/OTP's ASN.1 compiler wrote the bytes in testdata/long_lists.json, and read
// them back. It was given the values that the functions below describe, built anew in
// Erlang, and our own transcription of the published and the draft ASN.1. So the
// vectors judge our encoding rules and limits, but not that transcription.
//
//go:embed testdata/long_lists.json
var longLists []byte

func longListVector(t *testing.T, name string) vectors.RRC {
	t.Helper()
	return vectorNamed(t, fromJSON[[]vectors.RRC](t, longLists), name)
}

// longestSIB27 has polygons and circles in turn. Their octets are only filler.
func longestSIB27(profile rrc.Profile) rrc.SIB27 {
	var sib rrc.SIB27
	for i := range 32 {
		filler := []byte{byte(i)}
		area := rrc.IntendedArea{ID: rrc.FirstAreaID(profile) + rrc.AreaID(i)}
		if i%2 == 0 {
			area.Coordinates.Polygon = bytes.Repeat(filler, 19+2*i)
		} else {
			area.Coordinates.Center = bytes.Repeat(filler, 6)
			area.Coordinates.Radius = 2114*i + 1 // up to 65535
		}
		sib.Areas = append(sib.Areas, area)
	}
	return sib
}

// longestMCCH has one area for every third session, and 32 for the last.
func longestMCCH(profile rrc.Profile) rrc.MBSBroadcastConfiguration {
	firstArea := rrc.FirstAreaID(profile)
	sessions := make([]rrc.MBSSessionInfo, 1024)
	for i := range sessions {
		session := &sessions[i]
		session.ID.TMGI.Service = uint32(16400 * i)
		session.ID.PLMNIndex = i % 13
		if session.ID.PLMNIndex == 0 {
			session.ID.TMGI.PLMN = rrc.PLMN{MCC: "208", MNC: "93"}
		}
		session.GRNTI = uint16(65535 - i)
		session.Bearers = []rrc.MRB{{LogicalChannel: 1 + i%32}}
		if i%3 == 0 {
			session.Areas = []rrc.AreaID{firstArea + rrc.AreaID(i%32)}
		}
	}

	last := &sessions[len(sessions)-1]
	last.Areas = nil
	for i := range rrc.AreaID(32) {
		last.Areas = append(last.Areas, firstArea+i)
	}
	return rrc.MBSBroadcastConfiguration{Sessions: sessions}
}

func TestLongestSIB27EqualsAnotherEncoders(t *testing.T) {
	for _, name := range []string{"SIB27 with 32 areas", "draft SIBXX with 32 areas"} {
		t.Run(name, func(t *testing.T) {
			vector := longListVector(t, name)
			profile := profileOf(vector)
			encoded := sib27Codec(profile).checkRoundTrip(t, longestSIB27(profile))

			sib := &rrc.EncodedSIB{SIBType: rrc.TypeSIB27, Bytes: encoded}
			systemInformationCodec(profile).check(t, rrc.SystemInformation{SIBs: []rrc.SIB{sib}}, vector.Hex)
		})
	}
}

func TestLongestMCCHEqualsAnotherEncoders(t *testing.T) {
	for _, name := range []string{"MCCH with 1024 sessions", "draft MCCH with 1024 sessions"} {
		t.Run(name, func(t *testing.T) {
			vector := longListVector(t, name)
			profile := profileOf(vector)
			want := longestMCCH(profile)
			mcchCodec(profile).checkEncodes(t, want, vector.Hex)
			mcchCodec(profile).checkParses(t, want, vector.Hex)
		})
	}
}
