package rrc_test

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/testkit/malformed"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/rrc"
)

// A codec is the two directions of one type, in one profile.
type codec[T any] struct {
	encode func(T) ([]byte, error)
	parse  func([]byte) (T, error)
}

func systemInformationCodec(profile rrc.Profile) codec[rrc.SystemInformation] {
	return codec[rrc.SystemInformation]{
		encode: func(m rrc.SystemInformation) ([]byte, error) { return m.Append(nil, profile) },
		parse:  func(b []byte) (rrc.SystemInformation, error) { return rrc.ParseSystemInformation(b, profile) },
	}
}

func sib1Codec() codec[rrc.SIB1] {
	return codec[rrc.SIB1]{
		encode: func(s rrc.SIB1) ([]byte, error) { return s.Append(nil) },
		parse:  rrc.ParseSIB1,
	}
}

func sib20Codec() codec[rrc.SIB20] {
	return codec[rrc.SIB20]{
		encode: func(s rrc.SIB20) ([]byte, error) { return s.Append(nil) },
		parse:  rrc.ParseSIB20,
	}
}

func sib27Codec(profile rrc.Profile) codec[rrc.SIB27] {
	return codec[rrc.SIB27]{
		encode: func(s rrc.SIB27) ([]byte, error) { return s.Append(nil, profile) },
		parse:  func(b []byte) (rrc.SIB27, error) { return rrc.ParseSIB27(b, profile) },
	}
}

func areaCoordinatesCodec() codec[rrc.AreaCoordinates] {
	return codec[rrc.AreaCoordinates]{
		encode: func(c rrc.AreaCoordinates) ([]byte, error) { return c.Append(nil) },
		parse:  rrc.ParseAreaCoordinates,
	}
}

func mcchCodec(profile rrc.Profile) codec[rrc.MBSBroadcastConfiguration] {
	return codec[rrc.MBSBroadcastConfiguration]{
		encode: func(m rrc.MBSBroadcastConfiguration) ([]byte, error) { return m.Append(nil, profile) },
		parse:  func(b []byte) (rrc.MBSBroadcastConfiguration, error) { return rrc.ParseMCCH(b, profile) },
	}
}

// parseError returns only the error of parsing.
func (c codec[T]) parseError(encoded []byte) error {
	_, err := c.parse(encoded)
	return err
}

// check checks both directions, and every truncation.
func (c codec[T]) check(t *testing.T, value T, encoded []byte) {
	t.Helper()
	c.checkEncodes(t, value, encoded)
	c.checkParses(t, value, encoded)
	malformed.CheckTruncations(t, encoded, c.parseError)
}

func (c codec[T]) checkEncodes(t *testing.T, value T, want []byte) {
	t.Helper()
	got, err := c.encode(value)
	if err != nil || !bytes.Equal(got, want) {
		t.Errorf("encoded %x, %v; want %x", got, err, want)
	}
}

func (c codec[T]) checkParses(t *testing.T, want T, encoded []byte) {
	t.Helper()
	got, err := c.parse(encoded)
	if err != nil {
		t.Fatalf("parsing %x: %v", encoded, err)
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("parsed (-want +got):\n%s", diff)
	}
}

// checkRoundTrip checks that the value can be encoded, and is the same when parsed.
func (c codec[T]) checkRoundTrip(t *testing.T, value T) []byte {
	t.Helper()
	encoded, err := c.encode(value)
	if err != nil {
		t.Fatalf("encoding %+v: %v", value, err)
	}
	c.checkParses(t, value, encoded)
	return encoded
}

func unhex(t testing.TB, s string) []byte {
	t.Helper()
	b, err := hex.DecodeString(s)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func fromJSON[T any](t *testing.T, data []byte) T {
	t.Helper()
	var v T
	if err := json.Unmarshal(data, &v); err != nil {
		t.Fatal(err)
	}
	return v
}

func vectorNamed(t *testing.T, all []vectors.RRC, name string) vectors.RRC {
	t.Helper()
	i := slices.IndexFunc(all, func(v vectors.RRC) bool { return v.Name == name })
	if i < 0 {
		t.Fatalf("no vector is named %q", name)
	}
	return all[i]
}

func profileOf(v vectors.RRC) rrc.Profile { return draftIf(strings.HasSuffix(v.Type, "-Draft")) }

func draftIf(draft bool) rrc.Profile {
	if draft {
		return rrc.Draft
	}
	return rrc.Standard
}

// sibsOf returns the SIBs of an SI message vector, each under its ASN.1 name.
func sibsOf(t *testing.T, v vectors.RRC) []map[string]json.RawMessage {
	type message map[string]map[string]map[string]map[string][]map[string]json.RawMessage
	return fromJSON[message](t, v.Value)["c1"]["systemInformation"]["systemInformation"]["sib-TypeAndInfo"]
}

// number is the number that an ASN.1 name such as rf16, sibType6 or two stands for.
type number int

// numberIn returns 0 for a name that has no number, such as that of an absent field.
func numberIn(name string) number {
	words := map[string]number{"one": 1, "two": 2, "four": 4, "quarterT": 4}
	if n, ok := words[name]; ok {
		return n
	}
	digits := strings.TrimLeftFunc(name, func(r rune) bool { return r > '9' })
	n, err := strconv.Atoi(digits)
	if err != nil {
		return 0
	}
	return number(n)
}

func (n *number) UnmarshalText(name []byte) error {
	*n = numberIn(string(name))
	return nil
}
