package rrc_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/testkit/malformed"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/rrc"
)

func sib19Codec() codec[rrc.SIB19] {
	return codec[rrc.SIB19]{
		encode: func(s rrc.SIB19) ([]byte, error) { return s.Append(nil) },
		parse:  rrc.ParseSIB19,
	}
}

// sib19Of returns the value of a vector, whose JSON differs from ours in three fields.
func sib19Of(t *testing.T, value json.RawMessage) rrc.SIB19 {
	t.Helper()
	text := regexp.MustCompile(`"s(\d+)"`).ReplaceAllString(string(value), "$1")
	text = strings.NewReplacer(`"enabled"`, "true", `"e0"`, "14").Replace(text)

	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	var sib19 rrc.SIB19
	if err := decoder.Decode(&sib19); err != nil {
		t.Fatal(err)
	}
	return sib19
}

func TestSIB19Vectors(t *testing.T) {
	for _, v := range vectors.AllSIB19(t) {
		t.Run(v.Type+" "+v.Name, func(t *testing.T) {
			if v.Type == "SIB19" {
				sib19Codec().check(t, sib19Of(t, v.Value), v.Hex)
				return
			}
			encoded := sib19Codec().checkRoundTrip(t, sib19Of(t, sibsOf(t, v)[0]["sib19"]))
			message := rrc.SystemInformation{SIBs: []rrc.SIB{&rrc.EncodedSIB{SIBType: rrc.TypeSIB19, Bytes: encoded}}}
			systemInformationCodec(rrc.Standard).check(t, message, v.Hex)
		})
	}
}

func TestSIB19SkipsUnknownExtensions(t *testing.T) {
	const twoOctets = " 00000010 10101011 11001101 "
	want := rrc.SIB19{Config: &rrc.NTNConfig{Kmac: 2}, DistanceThresh: rrc.Some[rrc.DistanceThresh](3)}
	const (
		config    = " 000100000 000000001 " // after its extension bit
		threshold = " 0000000000000011 "
	)
	tests := map[string]string{
		"lateNonCriticalExtension": "0 100101 0" + config + threshold + twoOctets,
		"a third group":            "1 100100 0" + config + threshold + "0000010 001" + twoOctets,
		"a group of NTN-Config":    "0 100100 1" + config + "0000000 1" + twoOctets + threshold,
	}
	for name, bits := range tests {
		t.Run(name, func(t *testing.T) {
			encoded := malformed.Bits(t, bits)
			sib19Codec().checkParses(t, want, encoded)
			malformed.CheckTruncations(t, encoded, sib19Codec().parseError)
		})
	}
}

func wantRangeError(t *testing.T, err error, text string) {
	t.Helper()
	if !errors.Is(err, rrc.ErrRange) || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v, want ErrRange with %q", err, text)
	}
}

func TestSIB19ErrorsNameTheFieldAndTheBit(t *testing.T) {
	tests := map[string]string{
		"distanceThresh at bit 7 is 65535, not in 0..65525":   "0 000100 1111111111111111",
		"ntn-Config.epochTime.subFrameNR at bit 27 is 15":     "0 100000 0 100000000 0000000000 1111",
		"index of ntn-Config.ntn-PolarizationUL at bit 17":    "0 100000 0 000000100 11",
		"ntn-NeighCellConfigListExt[0].physCellId at bit 30 ": "1 000000 0000001 10 00000010 1 00 001 1111111111",
	}
	for want, bits := range tests {
		t.Run(want, func(t *testing.T) {
			wantRangeError(t, sib19Codec().parseError(malformed.Bits(t, bits)), want)
		})
	}
}

func TestSIB19RefusesValuesOutOfRange(t *testing.T) {
	tests := map[string]string{
		"t-Service is 549755813888":       `{"t-Service": 549755813888}`,
		"distanceThresh is 65526":         `{"distanceThresh": 65526}`,
		"ntn-NeighCellConfigList is 5":    `{"ntn-NeighCellConfigList": [{}, {}, {}, {}, {}]}`,
		"physCellId is 1008":              `{"ntn-NeighCellConfigListExt": [{"physCellId": 1008}]}`,
		"Repetitions 0x10":                `{"ntn-CovEnh": {"numberOfMsg4HARQ-ACK-Repetitions": 16}}`,
		"t-ServiceStart is -1":            `{"satSwitchWithReSync": {"t-ServiceStart": -1}}`,
		"sfn is 1024":                     `{"ntn-Config": {"epochTime": {"sfn": 1024}}}`,
		"ntn-UlSyncValidityDuration is 7": `{"ntn-Config": {"ntn-UlSyncValidityDuration": 7}}`,
		"kmac is 513":                     `{"ntn-Config": {"kmac": 513}}`,
		"ntn-PolarizationDL is left":      `{"ntn-Config": {"ntn-PolarizationDL": "left"}}`,
		"ephemerisInfo needs exactly one": `{"ntn-Config": {"ephemerisInfo": {}}}`,
		"one of positionVelocity and":     `{"ntn-Config": {"ephemerisInfo": {"orbital": {}, "positionVelocity": {}}}}`,
		"semiMajorAxis is -1":             `{"ntn-Config": {"ephemerisInfo": {"orbital": {"semiMajorAxis": -1}}}}`,
	}
	for want, value := range tests {
		t.Run(want, func(t *testing.T) {
			_, err := sib19Codec().encode(fromJSON[rrc.SIB19](t, []byte(value)))
			wantRangeError(t, err, want)
		})
	}
}

func FuzzSIB19(f *testing.F) {
	for _, v := range vectors.AllSIB19(f) {
		f.Add([]byte(v.Hex))
	}
	// Input may be refused. What is accepted has to survive being written and read again.
	f.Fuzz(func(t *testing.T, encoded []byte) {
		if sib19, err := rrc.ParseSIB19(encoded); err == nil {
			sib19Codec().checkRoundTrip(t, sib19)
		}
		location, err := rrc.ParseReferenceLocation(encoded)
		if err != nil {
			return
		}
		again, err := rrc.ParseReferenceLocation(must(rrc.NewReferenceLocation(location)))
		if diff := cmp.Diff(location, again); err != nil || diff != "" {
			t.Errorf("%v\n%s", err, diff)
		}
	})
}

// must panics on an error, for input that is known to be good.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// A geostationary satellite at 120° east, whose cell ends with the year 2030.
func ExampleSIB19() {
	state, stateErr := rrc.NewPositionVelocity(rrc.StateVector{Position: [3]float64{-21_082_087, 36_515_245, 0}})
	end, endErr := rrc.NewServiceTime(time.Date(2031, time.January, 1, 0, 0, 0, 0, time.UTC))
	if err := errors.Join(stateErr, endErr); err != nil {
		panic(err)
	}

	ephemeris := &rrc.EphemerisInfo{PositionVelocity: state}
	sib19 := rrc.SIB19{
		Config:     &rrc.NTNConfig{SyncValidity: 900, Koffset: 271, Ephemeris: ephemeris},
		ServiceEnd: rrc.Some(end),
	}
	encoded, err := sib19.Append(nil)
	if err != nil {
		panic(err)
	}

	received, err := rrc.ParseSIB19(encoded)
	if err != nil {
		panic(err)
	}
	position := received.Config.Ephemeris.PositionVelocity.StateVector().Position
	fmt.Printf("%d octets: at %.0f m until %v\n", len(encoded), position, received.ServiceEnd.Value.Time())
	// Output: 26 octets: at [-21082087 36515245 0] m until 2031-01-01 00:00:00 +0000 UTC
}
