package sibbuilder_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

// bitString prints octets as ones and zeros.
func bitString(octets []byte) string {
	var bits strings.Builder
	for _, octet := range octets {
		fmt.Fprintf(&bits, "%08b", octet)
	}
	return bits.String()
}

// vectorBits returns the bits of an RRC vector, without those that pad its last octet.
func vectorBits(t *testing.T, name string, padding int) string {
	t.Helper()
	for _, vector := range vectors.AllRRC(t) {
		if vector.Name == name {
			bits := bitString(vector.Hex)
			return bits[:len(bits)-padding]
		}
	}
	t.Fatalf("there is no vector %q", name)
	return ""
}

func wantBitsIn(t *testing.T, sib1 []byte, want string) {
	t.Helper()
	if got := bitString(sib1); !strings.Contains(got, want) {
		t.Errorf("SIB1 is %s\nwhich lacks %s", got, want)
	}
}

func TestAPlannersWarningEntriesHaveTheBitsOfTheVectors(t *testing.T) {
	tests := map[rrc.ValidityTime]struct{ sib6Tag, sib8Tag int }{
		1:  {sib6Tag: 22, sib8Tag: 12},
		5:  {sib6Tag: 10, sib8Tag: 8},
		10: {sib6Tag: 28, sib8Tag: 2},
		15: {sib6Tag: 23, sib8Tag: 21},
		30: {sib6Tag: 11, sib8Tag: 31},
		60: {sib6Tag: 30, sib8Tag: 0},
	}
	for validityTime, test := range tests {
		t.Run(validityTime.String(), func(t *testing.T) {
			// The vectors have SIB6 at rf8 and SIB8 at rf16. Warning SIBs share one
			// periodicity here, so one bit is cleared to make that of SIB8 rf8 too.
			const sib8PeriodicityLastBit = 33
			want := []byte(vectorBits(t, "scheduling with value tags and "+validityTime.String(), 1))
			want[sib8PeriodicityLastBit] = '0'

			// A history with n used tags makes n the next one.
			history := new(sibbuilder.TagHistory)
			history.Held[0] = make([]time.Duration, test.sib6Tag)
			history.Held[2] = make([]time.Duration, test.sib8Tag)
			h := newHost(t, sibbuilder.Config{PWSValidityTime: validityTime, History: history})

			schedule := h.has(sibbuilder.Content{Warnings: []sibbuilder.Warning{warningIn(rrc.TypeSIB6, 1), cmas(1)}})
			wantBitsIn(t, schedule.SIB1, string(want))
		})
	}
}

func TestAPlannersSecondListHasTheBitsOfTheVector(t *testing.T) {
	schedule := newHost(t, sibbuilder.Config{}).hasSIBs(
		sibbuilder.SIB{Type: rrc.TypeSIB20, Bytes: []byte{0}, ValueTag: rrc.Some(13)},
		sibbuilder.SIB{Type: rrc.TypeSIB27, Bytes: []byte{0}, ValueTag: rrc.Some(25)},
	)
	wantBitsIn(t, schedule.SIB1, vectorBits(t, "SIB20 and SIB27 scheduling", 6))
}

func TestAPlannerKeepsEveryVectorSIB1(t *testing.T) {
	allThree := sibbuilder.Content{Warnings: []sibbuilder.Warning{warningIn(6, 1), warningIn(7, 1), warningIn(8, 1)}}
	for _, vector := range vectors.AllSIB1(t) {
		t.Run(vector.Name, func(t *testing.T) {
			config, err := sibbuilder.DefaultConfig().WithSIB1(vector.Hex)
			mustSucceed(t, err)
			h := newHost(t, config)
			s := airtest.New(t, func(c *plugin.Config) { c.Cells[0].SIB1 = vector.Hex })
			sendAllThree(s)

			want := s.During(time.Millisecond, rrc.ChannelSIB1)[0].Payload
			if got := h.has(allThree).SIB1; !bytes.Equal(got, want) {
				t.Errorf("with warnings it is %x, and a node sends %x", got, want)
			}
			if got := h.hasSIBs().SIB1; !bytes.Equal(got, vector.Hex) {
				t.Errorf("after the warnings it is %x", got)
			}
		})
	}
}
