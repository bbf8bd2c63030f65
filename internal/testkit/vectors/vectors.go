// Package vectors gives tests bytes that nrcast did not write.
//
// rrc.json has RRC values on whose bytes two ASN.1 compilers agree. ngap.json
// has PDUs from another encoder, with their effect on the default node.
// sib1.json has UERANSIM's SIB1 and 60 drawn at random from the Release 18
// grammar, which are well-formed but not always sensible.
package vectors

import (
	"embed"
	"encoding/json"
	"slices"
	"testing"

	"github.com/nrcast/nrcast/rrc"
)

//go:embed *.json
var files embed.FS

// An RRC vector is an ASN.1 value, in JSON, with its bytes.
type RRC struct {
	Name, Type string
	Hex        rrc.Octets
	Value      json.RawMessage
}

// An NGAP vector is a PDU. Requests come with what they hold.
type NGAP struct {
	Name, Expect, Text              string
	MessageIdentifier, SerialNumber uint16
	Hex, Contents, Coordinates      rrc.Octets
}

// A SIB1 vector is a BCCH-DL-SCH message with some of its fields.
type SIB1 struct {
	Name                                        string
	Hex                                         rrc.Octets
	CellIdentity                                rrc.CellIdentity
	DefaultPagingCycle, ModificationPeriodCoeff string
	Scheduled                                   [][]string
	HasSchedulingInfoV1700                      bool
}

// AllRRC returns the RRC vectors.
func AllRRC(t testing.TB) []RRC { return load[RRC](t, "rrc.json") }

// AllNGAP returns the NGAP vectors.
func AllNGAP(t testing.TB) []NGAP { return load[NGAP](t, "ngap.json") }

// AllSIB1 returns the SIB1 vectors.
func AllSIB1(t testing.TB) []SIB1 { return load[SIB1](t, "sib1.json") }

// NamedNGAP returns one NGAP vector.
func NamedNGAP(t testing.TB, name string) NGAP {
	t.Helper()
	all := AllNGAP(t)
	index := slices.IndexFunc(all, func(v NGAP) bool { return v.Name == name })
	if index < 0 {
		t.Fatalf("no NGAP vector is named %q", name)
	}
	return all[index]
}

func load[T RRC | NGAP | SIB1](t testing.TB, name string) (vectors []T) {
	t.Helper()
	data, err := files.ReadFile(name)
	if err == nil {
		err = json.Unmarshal(data, &vectors)
	}
	if err != nil || len(vectors) == 0 {
		t.Fatalf("%s: %d vectors, %v", name, len(vectors), err)
	}
	return vectors
}
