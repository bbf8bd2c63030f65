package air_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/chance"
	"github.com/nrcast/nrcast/rrc"
)

// TestAnotherCompilerAcceptsRandomMBSValues runs the program that NRCAST_ASN1_CHECK names.
// That reads lines of TYPE HEX, and prints a line that starts with "ok " for each value
// that it decodes and encodes back to the same octets.
func TestAnotherCompilerAcceptsRandomMBSValues(t *testing.T) {
	checker := os.Getenv("NRCAST_ASN1_CHECK")
	if checker == "" {
		t.Skip("NRCAST_ASN1_CHECK is not set")
	}

	profiles := []rrc.Profile{rrc.Standard, rrc.Draft}
	var values []string
	for seed := range uint64(200) {
		random := randomMBS{Dice: chance.New(seed, 6), t: t, profile: profiles[seed%2]}
		values = append(values, random.encodedValues()...)
	}

	accepted, err := countAccepted(t, checker, values)
	t.Logf("%d of %d values are accepted", accepted, len(values))
	check(t, err)
	if accepted != len(values) {
		t.Error("the checker does not accept every value")
	}
}

func countAccepted(t *testing.T, checker string, values []string) (int, error) {
	const timeout = 5 * time.Minute
	ctx, cancel := context.WithTimeout(t.Context(), timeout)
	defer cancel()

	command := exec.CommandContext(ctx, checker)
	command.Stdin = strings.NewReader(strings.Join(values, "\n") + "\n")
	command.Stderr = t.Output()
	command.WaitDelay = 10 * time.Second
	output, err := command.Output()

	accepted := 0
	for line := range strings.Lines(string(output)) {
		if strings.HasPrefix(line, "ok ") {
			accepted++
		}
	}
	if err != nil {
		return accepted, fmt.Errorf("waiting up to %v for %s: %w", timeout, checker, err)
	}
	return accepted, nil
}

// A randomMBS makes values of the MBS types. The bounds are those of TS 38.331.
type randomMBS struct {
	chance.Dice
	t       *testing.T
	profile rrc.Profile
}

// encodedValues returns the checker's input for an SI message with SIB20 and SIB27, for
// the shapes in that, and for an MCCH message.
func (r randomMBS) encodedValues() []string {
	var lines []string
	add := func(asn1Type string, encoded []byte) { lines = append(lines, fmt.Sprintf("%s %x", asn1Type, encoded)) }
	suffix := ""
	if r.profile == rrc.Draft {
		suffix = "-Draft"
	}

	sib27 := r.sib27()
	for _, area := range sib27.Areas {
		if area.Coordinates.Polygon != nil {
			add("Polygon", area.Coordinates.Polygon)
		} else {
			add("Ellipsoid-Point", area.Coordinates.Center)
		}
	}
	add("BCCH-DL-SCH-Message"+suffix, r.encodeSIMessage(r.sib20(), sib27))

	mcch, err := r.mcch().Append(nil, r.profile)
	check(r.t, err)
	add("MCCH-Message"+suffix, mcch)
	return lines
}

func (r randomMBS) encodeSIMessage(sib20 *rrc.SIB20, sib27 rrc.SIB27) []byte {
	encoded20, err := sib20.Append(nil)
	check(r.t, err)
	encoded27, err := sib27.Append(nil, r.profile)
	check(r.t, err)

	message := rrc.SystemInformation{SIBs: []rrc.SIB{
		&rrc.EncodedSIB{SIBType: rrc.TypeSIB20, Bytes: encoded20},
		&rrc.EncodedSIB{SIBType: rrc.TypeSIB27, Bytes: encoded27},
	}}
	encoded, err := message.Append(nil, r.profile)
	check(r.t, err)
	return encoded
}

// between returns a number from least to most, both included.
func (r randomMBS) between(least, most int) int { return least + r.IntN(most-least+1) }

// optional returns a number from 0 to most, or half of the time none.
func (r randomMBS) optional(most int) rrc.Optional[int] {
	return rrc.Optional[int]{Value: r.between(0, most), Present: r.OneIn(2)}
}

// orZero returns n, or half of the time 0.
func (r randomMBS) orZero(n int) int { return chance.OneOf(r.Dice, 0, n) }

func (r randomMBS) areaID() rrc.AreaID {
	return max(rrc.FirstAreaID(r.profile), rrc.AreaID(r.between(0, 32)))
}

func (r randomMBS) sib20() *rrc.SIB20 {
	period := 1 << r.between(0, 8)
	return &rrc.SIB20{MCCH: rrc.MCCHConfig{
		RepetitionPeriod:   rrc.Frames(period),
		Offset:             rrc.Frames(r.IntN(period)),
		WindowStartSlot:    rrc.Slot(r.between(0, 79)),
		WindowDuration:     chance.OneOf[rrc.Slot](r.Dice, 0, 2, 10, 160),
		ModificationPeriod: 1 << r.between(1, 16),
	}}
}

func (r randomMBS) sib27() rrc.SIB27 {
	var sib rrc.SIB27
	for range r.between(0, 32) {
		coordinates, _, err := geo.EncodeIntendedArea(r.shape())
		check(r.t, err)
		sib.Areas = append(sib.Areas, rrc.IntendedArea{ID: r.areaID(), Coordinates: coordinates})
	}
	return sib
}

// shape returns a circle of up to 3,000 km, or a polygon within 4 degrees.
func (r randomMBS) shape() geo.Shape {
	origin := geo.Point{Latitude: 170*r.Float64() - 85, Longitude: 350*r.Float64() - 175}
	radius := geo.Metres(1 + 3e6*r.Float64())
	if !r.OneIn(2) {
		return geo.Circle{Centre: origin, Radius: radius}
	}

	polygon := make(geo.Polygon, r.between(3, 32))
	for i := range polygon {
		polygon[i] = geo.Point{Latitude: origin.Latitude + 4*r.Float64(), Longitude: origin.Longitude + 4*r.Float64()}
	}
	return polygon
}

func (r randomMBS) mcch() *rrc.MBSBroadcastConfiguration {
	const maxARFCN = 3279165
	mcch := new(rrc.MBSBroadcastConfiguration)
	if !r.OneIn(3) {
		mcch.Neighbours = make([]rrc.NeighbourCell, r.between(0, 8))
	}
	for i := range mcch.Neighbours {
		mcch.Neighbours[i] = rrc.NeighbourCell{PCI: r.between(0, 1007), ARFCN: r.optional(maxARFCN)}
	}

	for range r.sessionCount() {
		mcch.Sessions = append(mcch.Sessions, r.session())
	}
	return mcch
}

// sessionCount is mostly small, and now and then up to the limit of 1,024.
func (r randomMBS) sessionCount() int {
	roll := r.IntN(21)
	switch {
	case roll < 10:
		return r.between(0, 3)
	case roll < 20:
		return r.between(0, 39)
	default:
		return r.between(0, 1024)
	}
}

func (r randomMBS) session() rrc.MBSSessionInfo {
	tmgi := rrc.TMGI{
		Service: r.Uint32() >> 8, // It has 24 bits.
		PLMN:    rrc.PLMN{MCC: "001", MNC: fmt.Sprintf("%02d", r.IntN(200))},
	}
	session := rrc.MBSSessionInfo{
		ID:          rrc.MBSSessionID{TMGI: tmgi, PLMNIndex: r.orZero(r.between(0, 12))},
		GRNTI:       uint16(r.Uint32()),
		Neighbours:  rrc.Optional[uint8]{Value: uint8(r.Uint32()), Present: r.OneIn(2)},
		MTCHIndexes: rrc.MTCHIndexes{DRX: r.optional(63), PDSCH: r.optional(15), SSBWindow: r.optional(15)},
	}

	for range r.between(1, 4) {
		session.Bearers = append(session.Bearers, rrc.MRB{
			LogicalChannel:   r.between(1, 32),
			ShortPDCPSN:      r.OneIn(2),
			ShortRLCSN:       r.OneIn(2),
			ReorderingMillis: chance.OneOf(r.Dice, 0, 1, 160, 2750),
		})
	}
	for range r.orZero(r.between(0, 32)) {
		session.Areas = append(session.Areas, r.areaID())
	}
	return session
}
