package free5gc

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

func setupIn(area ...Location) *BroadcastSessionSetupRequest {
	return &BroadcastSessionSetupRequest{
		SessionID: vectorSession,
		Slice:     plugin.Slice{SST: 1},
		Area:      area,
		Transfer:  DefaultTransfer(),
	}
}

func TestSessionVectors(t *testing.T) {
	tais := []rrc.TAI{{PLMN: plmn, TAC: 1}}
	circle := unhex(t, "8318e38e716c16806400")
	triangle := unhex(t, "09818e38e716c16999999f16c1698e38e71c71c000")
	normalRelease := Cause{Group: CauseNAS, Value: 0}

	for name, want := range map[string]Message{
		"mbs-setup":                setupIn(Location{TAIs: tais}),
		"mbs-setup-intended-areas": setupIn(Location{TAIs: tais, IntendedAreas: []rrc.Octets{circle, triangle}}),
		"mbs-modify-area":          modificationTo(Location{TAIs: tais, IntendedAreas: []rrc.Octets{circle}}),
		"mbs-release":              &BroadcastSessionReleaseRequest{SessionID: vectorSession, Cause: normalRelease},
	} {
		t.Run(name, func(t *testing.T) {
			got := mustParse[Message](t, vectorPDU(t, name))
			if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
			wantVector(t, mustMarshal(t, want), name)
		})
	}
}

// TestLargePDUsEqualErlangs has another encoder judge the bytes of such areas.
func TestServiceAreasOfEverySize(t *testing.T) {
	setupWith := func(intendedAreas int) Message {
		first := Location{
			AreaSessionID: rrc.Some[uint16](7),
			IntendedAreas: listOf(intendedAreas, func(i int) rrc.Octets { return rrc.Octets{byte(i)} }),
		}
		setup := setupIn(first, Location{AreaSessionID: rrc.Some[uint16](65535)})
		setup.NID = rrc.Some[uint64](1<<44 - 1)
		return setup
	}

	for _, count := range []int{1, 127, 128, 16383, 16384, 40000, 65536} {
		t.Run(fmt.Sprint(count), func(t *testing.T) {
			want := setupWith(count)
			got := mustParse[Message](t, mustMarshal(t, want))
			if !reflect.DeepEqual(got, want) {
				t.Error("the areas do not come back")
			}
		})
	}
	if _, err := Marshal(setupWith(65537)); err == nil {
		t.Error("65,537 areas are written")
	}
}

func TestASetupFailureNamesItsCause(t *testing.T) {
	var tooManyAreas Location
	for n := range 33 {
		if _, err := tooManyAreas.AddShape(airtest.Area(n)); err != nil {
			t.Fatal(err)
		}
	}
	otherTAI := Location{TAIs: []rrc.TAI{{PLMN: plmn, TAC: 2}}}
	brokenShape := Location{IntendedAreas: []rrc.Octets{{0x83}}}

	const ieCountOctet = 6
	noTransfer := withOctet(vectorPDU(t, "mbs-setup"), ieCountOctet, 3)

	tests := []struct {
		name string
		pdu  []byte
		want Cause
	}{
		{name: "too many areas", pdu: mustMarshal(t, setupIn(tooManyAreas)), want: RadioResourcesNotAvailable},
		{name: "another TAI", pdu: mustMarshal(t, setupIn(otherTAI)), want: SessionAreaNotServed},
		{name: "a broken shape", pdu: mustMarshal(t, setupIn(brokenShape)), want: SemanticError},
		{name: "no transfer", pdu: noTransfer, want: AbstractSyntaxErrorReject},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			n := newTestNode(t)
			failure := mustParse[*BroadcastSessionSetupFailure](t, n.answer(test.pdu))
			if failure.Cause != test.want {
				t.Errorf("got %s, want %s", failure.Cause, test.want)
			}
			if _, running := n.Node.Session(vectorSession.TMGI); running {
				t.Error("the session runs")
			}
		})
	}
}

func TestASessionWithAnotherNIDIsLeftAlone(t *testing.T) {
	one := rrc.Some[uint64](1)
	tests := map[string]struct{ running, other rrc.Optional[uint64] }{
		"two private networks": {running: one, other: rrc.Some[uint64](2)},
		"a public session":     {other: one},
		"a public request":     {running: one},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			n := newTestNode(t)
			setup := setupIn(Location{})
			setup.NID = test.running
			own := setup.SessionID
			mustParse[*BroadcastSessionSetupResponse](t, n.answer(mustMarshal(t, setup)))

			setup.NID = test.other
			mustParse[*BroadcastSessionSetupFailure](t, n.answer(mustMarshal(t, setup)))
			modification := &BroadcastSessionModificationRequest{SessionID: setup.SessionID}
			mustParse[*BroadcastSessionModificationFailure](t, n.answer(mustMarshal(t, modification)))
			n.answer(mustMarshal(t, &BroadcastSessionReleaseRequest{SessionID: setup.SessionID, Cause: ReleasedByCore}))
			if session, running := n.Node.Session(own.TMGI); !running || session.NID != test.running {
				t.Fatalf("the node has %+v", session)
			}

			n.answer(mustMarshal(t, &BroadcastSessionReleaseRequest{SessionID: own, Cause: ReleasedByCore}))
			if _, running := n.Node.Session(own.TMGI); running {
				t.Error("its own release does not end the session")
			}
		})
	}
}
