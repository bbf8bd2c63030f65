package integration

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// TestAnotherCompilerAcceptsRandomMBSValues runs the program that NRCAST_ASN1_CHECK
// names. That reads lines of TYPE HEX, and fails unless each encodes back the same.
func TestAnotherCompilerAcceptsRandomMBSValues(t *testing.T) {
	checker := os.Getenv("NRCAST_ASN1_CHECK")
	if checker == "" {
		t.Skip("NRCAST_ASN1_CHECK is not set")
	}
	var lines bytes.Buffer
	add := func(name string) func([]byte, error) {
		return func(encoded []byte, err error) {
			if err != nil {
				t.Fatal(err)
			}
			fmt.Fprintf(&lines, "%s %x\n", name, encoded)
		}
	}
	for seed := range uint64(200) {
		r := randomMBS{rand.New(rand.NewPCG(seed, 6)), []rrc.Profile{rrc.Standard, rrc.Draft}[seed%2]}
		suffix := []string{"", "-Draft"}[seed%2]
		sib27 := r.sib27(t)
		for _, area := range sib27.Areas {
			if c := area.Coordinates; c.Polygon != nil {
				add("Polygon")(c.Polygon, nil)
			} else {
				add("Ellipsoid-Point")(c.Center, nil)
			}
		}
		encoded20, _ := r.sib20().Append(nil)
		encoded27, _ := sib27.Append(nil, r.profile)
		add("BCCH-DL-SCH-Message" + suffix)(rrc.SystemInformation{SIBs: []rrc.SIB{
			&rrc.EncodedSIB{SIBType: rrc.TypeSIB20, Bytes: encoded20}, &rrc.EncodedSIB{SIBType: rrc.TypeSIB27, Bytes: encoded27},
		}}.Append(nil, r.profile))
		add("MCCH-Message" + suffix)(r.mcch().Append(nil, r.profile))
	}
	count := bytes.Count(lines.Bytes(), []byte("\n"))
	command := exec.CommandContext(t.Context(), checker)
	command.Stdin = &lines
	out, err := command.Output()
	if accepted := strings.Count("\n"+string(out), "\nok "); err != nil || accepted != count {
		t.Errorf("%d of %d values are accepted: %v", accepted, count, err)
	}
	t.Logf("%d values", count)
}

type randomMBS struct {
	*rand.Rand
	profile rrc.Profile
}

func (r randomMBS) maybe(n int) rrc.Optional[int] {
	return rrc.Optional[int]{Value: r.IntN(n), Present: r.IntN(2) == 0}
}

func (r randomMBS) id() rrc.AreaID { return max(rrc.FirstAreaID(r.profile), rrc.AreaID(r.IntN(33))) }

func (r randomMBS) sib20() *rrc.SIB20 {
	period := 1 << r.IntN(9)
	return &rrc.SIB20{MCCH: rrc.MCCHConfig{
		RepetitionPeriod: rrc.Frames(period), Offset: rrc.Frames(r.IntN(period)), WindowStartSlot: rrc.Slot(r.IntN(80)),
		WindowDuration: []rrc.Slot{0, 2, 10, 160}[r.IntN(4)], ModificationPeriod: 2 << r.IntN(16),
	}}
}

func (r randomMBS) sib27(t *testing.T) (sib rrc.SIB27) {
	for range r.IntN(33) {
		centre := geo.Point{Latitude: 170*r.Float64() - 85, Longitude: 350*r.Float64() - 175}
		var shape geo.Shape = geo.Circle{Centre: centre, Radius: geo.Metres(1 + 3e6*r.Float64())}
		if r.IntN(2) == 0 {
			polygon := make(geo.Polygon, 3+r.IntN(30))
			for i := range polygon {
				polygon[i] = geo.Point{Latitude: centre.Latitude + 4*r.Float64(), Longitude: centre.Longitude + 4*r.Float64()}
			}
			shape = polygon
		}
		coordinates, _, err := geo.EncodeIntendedArea(shape)
		if err != nil {
			t.Fatal(err)
		}
		sib.Areas = append(sib.Areas, rrc.IntendedArea{ID: r.id(), Coordinates: coordinates})
	}
	return sib
}

func (r randomMBS) mcch() *rrc.MBSBroadcastConfiguration {
	m := new(rrc.MBSBroadcastConfiguration)
	if r.IntN(3) > 0 {
		m.Neighbours = make([]rrc.NeighbourCell, r.IntN(9))
	}
	for i := range m.Neighbours {
		m.Neighbours[i] = rrc.NeighbourCell{PCI: r.IntN(1008), ARFCN: r.maybe(3279166)}
	}
	for range r.IntN([]int{4, 40, 1025}[r.IntN(21)/10]) {
		s := rrc.MBSSessionInfo{
			ID:    rrc.MBSSessionID{TMGI: rrc.TMGI{Service: r.Uint32() >> 8, PLMN: rrc.PLMN{MCC: "001", MNC: fmt.Sprintf("%02d", r.IntN(200))}}, PLMNIndex: r.IntN(13) * r.IntN(2)},
			GRNTI: uint16(r.Uint32()), Neighbours: rrc.Optional[uint8]{Value: uint8(r.Uint32()), Present: r.IntN(2) == 0},
			MTCHIndexes: rrc.MTCHIndexes{DRX: r.maybe(64), PDSCH: r.maybe(16), SSBWindow: r.maybe(16)},
		}
		for range 1 + r.IntN(4) {
			s.Bearers = append(s.Bearers, rrc.MRB{
				LogicalChannel: 1 + r.IntN(32), ShortPDCPSN: r.IntN(2) == 0, ShortRLCSN: r.IntN(2) == 0, ReorderingMillis: []int{0, 1, 160, 2750}[r.IntN(4)],
			})
		}
		for range r.IntN(33) * r.IntN(2) {
			s.Areas = append(s.Areas, r.id())
		}
		m.Sessions = append(m.Sessions, s)
	}
	return m
}
