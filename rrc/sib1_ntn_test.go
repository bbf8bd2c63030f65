package rrc_test

import (
	"bytes"
	"encoding/json"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/malformed"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/rrc"
)

func satelliteSIB1() rrc.SIB1 {
	return rrc.SIB1{
		PLMN:          rrc.PLMN{MCC: "208", MNC: "93"},
		TrackingAreas: must(rrc.NewTrackingAreaList(1, 0xffffff)),
		CellBarredNTN: rrc.NotBarred,
	}
}

// The encoding is spelled out field by field from the ASN.1.
func TestSIB1WithATrackingAreaListAndNoCode(t *testing.T) {
	root := "0 1 10000000001 0000 000000 0 0 0000 1 00 0000 1 0010 0000 1000 0 1001 0011 " + zeros(36) + " 1 "
	groups := "0000010 010 00000111 10 0001 " + zeros(23) + "1 111111111111111111111111 00 "
	extensions := "0001 01 000000000010 1"
	encoded := malformed.Bits(t, root+groups+extensions)

	want := satelliteSIB1()
	sib1Codec().check(t, want, encoded)
	if must(rrc.ParseSIB1(encoded)) != want {
		t.Error("equal SIB1s differ under ==")
	}
	wantSame(t, fromJSON[rrc.SIB1](t, must(json.Marshal(want))), want)
	sib1Codec().checkRoundTrip(t, withTestScheduling(want))

	want.CellBarredNTN = "open"
	wantRangeError(t, errorOf(want.Append(nil)), "cellBarredNTN is open")
}

func templateOf(t *testing.T, message []byte) (*rrc.SIB1Template, rrc.SIB1) {
	t.Helper()
	template, sib1, err := rrc.NewSIB1Template(message)
	if err != nil {
		t.Fatal(err)
	}
	return template, sib1
}

func withNTNFieldsOf(t *testing.T, message []byte, from rrc.SIB1) []byte {
	t.Helper()
	template, _ := templateOf(t, message)
	template, _ = templateOf(t, must(template.WithTrackingAreas(from.TAC, from.TrackingAreas)))
	return must(template.WithCellBarredNTN(from.CellBarredNTN))
}

// checkReplacedNTNFields returns the message with the fields of a satellite cell.
func checkReplacedNTNFields(t *testing.T, message []byte) []byte {
	t.Helper()
	satellite := satelliteSIB1()
	want := must(rrc.ParseSIB1(message))
	want.TAC = satellite.TAC
	want.TrackingAreas = satellite.TrackingAreas
	want.CellBarredNTN = satellite.CellBarredNTN

	changed := withNTNFieldsOf(t, message, want)
	sib1Codec().checkParses(t, want, changed)
	template, _ := templateOf(t, changed)
	checkReplacedScheduling(t, template, want)
	return changed
}

func TestSIB1TemplateReplacesTheNTNFields(t *testing.T) {
	for _, v := range vectors.AllSIB1(t) {
		t.Run(v.Name, func(t *testing.T) {
			original := must(rrc.ParseSIB1(v.Hex))
			if got := withNTNFieldsOf(t, v.Hex, original); !bytes.Equal(got, v.Hex) {
				t.Errorf("with its own fields: got %x, want %x", got, v.Hex)
			}
			changed := checkReplacedNTNFields(t, v.Hex)
			sib1Codec().checkParses(t, original, withNTNFieldsOf(t, changed, original))
		})
	}
}

func TestSIB1TemplateKeepsTheOtherAdditionsOfAPLMN(t *testing.T) {
	root := "0 1 00000000000 0 0 0000 1 00 0000 1 0010 0000 1000 0 1001 0011 " + zeros(36) + " 1 "
	// Of four groups, the first has iab-Support, the second gNB-ID-Length 27, and the last is unknown.
	before := root + "0000011 1101 00000001 10000000 "
	const after = " 00000001 10101011"
	template, _ := templateOf(t, malformed.Bits(t, before+"00000001 01 0101 00"+after))

	got := must(template.WithTrackingAreas(rrc.Optional[rrc.TAC]{}, must(rrc.NewTrackingAreaList(7))))
	wantSame(t, got, malformed.Bits(t, before+"00000101 11 0000 "+zeros(21)+"111 0101 000000"+after))
}
