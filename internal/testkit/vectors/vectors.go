// Package vectors gives tests bytes that nrcast did not write.
//
//   - rrc.json has RRC values on whose bytes two ASN.1 compilers agree.
//   - sib1.json has UERANSIM's SIB1 and 60 drawn at random from the Release 18
//     grammar, which are well-formed but not always sensible.
//   - sib19.json has SIB19s from another encoder, each alone and in an SI message.
//   - nr_si.json and lte_si.json have SI messages with warnings behind every other SIB. The
//     values were drawn at random from the Release 18 grammars, and encoded by pycrate.
//   - ngap.json has PDUs from another encoder, with their effect on the default node.
//   - f1ap.json has PDUs from another encoder, and OCUDU's F1 Setup Request. Those
//     after "failure" were encoded by pycrate, from the Release 18 ASN.1 at its commit 82772f7.
//   - ngap_large.json has the digests of PDUs that are too large to keep. Erlang/OTP
//     25.2.3 encoded them (erlc -bper), from the Release 18 ASN.1 of TS 38.413 in
//     github.com/pycrate-org/pycrate at commit 82772f7. Extension 449 of Release 19 was
//     added to that, as SEQUENCE (SIZE (1..65536)) OF OCTET STRING, marked ignore.
package vectors

import (
	"embed"
	"encoding/json"
	"testing"

	"github.com/nrcast/nrcast/rrc"
)

//go:embed *.json
var files embed.FS

// An RRC vector is an ASN.1 value, in JSON, with its bytes.
type RRC struct {
	Name  string
	Type  string
	Hex   rrc.Octets
	Value json.RawMessage
}

// An NGAP vector is a PDU. Requests come with what they hold.
type NGAP struct {
	Name string
	// Expect says in words what the PDU causes in the default node.
	Expect string
	Hex    rrc.Octets

	MessageIdentifier uint16
	SerialNumber      uint16
	Text              string
	Contents          rrc.Octets
	Coordinates       rrc.Octets
}

// A LargeNGAP vector is the digest of a PDU with a long list or string.
type LargeNGAP struct {
	// Rule names the function that makes the message from Count. The rules are in
	// adapters/free5gc/large_test.go.
	Rule   string
	Count  int
	Octets int
	SHA256 rrc.Octets
}

// An F1AP vector is a PDU with its ASN.1 value, in JSON.
type F1AP struct {
	Name  string
	Hex   rrc.Octets
	Value json.RawMessage
}

// A SIB1 vector is a BCCH-DL-SCH message with some of its fields.
type SIB1 struct {
	Name                    string
	Hex                     rrc.Octets
	CellIdentity            rrc.CellIdentity
	DefaultPagingCycle      string
	ModificationPeriodCoeff string
	Scheduled               [][]string
	HasSchedulingInfoV1700  bool
}

// AllRRC returns the RRC vectors.
func AllRRC(t testing.TB) []RRC { return load[RRC](t, "rrc.json") }

// AllNGAP returns the NGAP vectors.
func AllNGAP(t testing.TB) []NGAP { return load[NGAP](t, "ngap.json") }

// AllLargeNGAP returns the digests of large NGAP PDUs.
func AllLargeNGAP(t testing.TB) []LargeNGAP { return load[LargeNGAP](t, "ngap_large.json") }

// AllF1AP returns the F1AP vectors.
func AllF1AP(t testing.TB) []F1AP { return load[F1AP](t, "f1ap.json") }

// AllSIB1 returns the SIB1 vectors.
func AllSIB1(t testing.TB) []SIB1 { return load[SIB1](t, "sib1.json") }

// AllSIB19 returns the SIB19 vectors.
func AllSIB19(t testing.TB) []RRC { return load[RRC](t, "sib19.json") }

// NamedNGAP returns one NGAP vector.
func NamedNGAP(t testing.TB, name string) NGAP {
	t.Helper()
	for _, vector := range AllNGAP(t) {
		if vector.Name == name {
			return vector
		}
	}
	t.Fatalf("no NGAP vector is named %q", name)
	return NGAP{}
}

// NamedF1AP returns one F1AP vector.
func NamedF1AP(t testing.TB, name string) F1AP {
	t.Helper()
	for _, vector := range AllF1AP(t) {
		if vector.Name == name {
			return vector
		}
	}
	t.Fatalf("no F1AP vector is named %q", name)
	return F1AP{}
}

func load[T any](t testing.TB, name string) []T {
	t.Helper()
	data, err := files.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}

	var vectors []T
	if err := json.Unmarshal(data, &vectors); err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	if len(vectors) == 0 {
		t.Fatalf("%s has no vectors", name)
	}
	return vectors
}
