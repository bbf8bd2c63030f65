package free5gc_test

import (
	"bytes"
	"reflect"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

func setupIn(area ...free5gc.Location) *free5gc.BroadcastSessionSetupRequest {
	return &free5gc.BroadcastSessionSetupRequest{
		SessionID: free5gc.SessionID{TMGI: rrc.TMGI{Service: 1, PLMN: plugin.DefaultConfig().PLMN}},
		Slice:     plugin.Slice{SST: 1}, Area: area, Transfer: free5gc.DefaultTransfer(),
	}
}

func TestSessionVectors(t *testing.T) {
	tais := []rrc.TAI{{PLMN: plugin.DefaultConfig().PLMN, TAC: 1}}
	setup, circle := setupIn(free5gc.Location{TAIs: tais}), rrc.Octets{0x83, 0x18, 0xe3, 0x8e, 0x71, 0x6c, 0x16, 0x80, 0x64, 0x00}
	for name, want := range map[string]free5gc.Message{
		"mbs-setup":       setup,
		"mbs-modify-area": &free5gc.BroadcastSessionModificationRequest{SessionID: setup.SessionID, Area: free5gc.ServiceArea{{TAIs: tais, IntendedAreas: []rrc.Octets{circle}}}},
		"mbs-release":     &free5gc.BroadcastSessionReleaseRequest{SessionID: setup.SessionID, Cause: free5gc.Cause{Group: free5gc.CauseNAS}},
	} {
		pdu := vectors.NamedNGAP(t, name).Hex
		got, err := free5gc.Parse(pdu)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s (-want +got): %v\n%s", name, err, diff)
		}
		if encoded, err := free5gc.Marshal(want); err != nil || !bytes.Equal(encoded, pdu) {
			t.Errorf("%s is encoded as %x, %v", name, encoded, err)
		}
	}
}

func TestServiceAreasOfEverySize(t *testing.T) {
	for count, valid := range map[int]bool{1: true, 127: true, 128: true, 16383: true, 16384: true, 40000: true, 65536: true, 65537: false} {
		location := free5gc.Location{AreaSessionID: rrc.Some[uint16](7)}
		for i := range count {
			location.IntendedAreas = append(location.IntendedAreas, rrc.Octets{byte(i)})
		}
		want := setupIn(location, free5gc.Location{AreaSessionID: rrc.Some[uint16](65535)})
		want.NID = rrc.Some[uint64](1<<44 - 1)
		pdu, err := free5gc.Marshal(want)
		if got, _ := free5gc.Parse(pdu); (err == nil) != valid || valid && !reflect.DeepEqual(got, want) {
			t.Errorf("%d areas do not come back: %v", count, err)
		}
	}
}

func TestASetupFailureNamesItsCause(t *testing.T) {
	var crowded free5gc.Location
	for n := range 33 {
		if _, err := crowded.AddShape(airtest.Area(n)); err != nil {
			t.Fatal(err)
		}
	}
	encode := func(location free5gc.Location) []byte {
		pdu, _ := free5gc.Marshal(setupIn(location))
		return pdu
	}
	noTransfer := bytes.Clone(vectors.NamedNGAP(t, "mbs-setup").Hex)
	noTransfer[6]-- // the count of IEs
	for want, pdu := range map[free5gc.Cause][]byte{
		free5gc.RadioResourcesNotAvailable: encode(crowded),
		free5gc.SessionAreaNotServed:       encode(free5gc.Location{TAIs: []rrc.TAI{{PLMN: plugin.DefaultConfig().PLMN, TAC: 2}}}),
		free5gc.SemanticError:              encode(free5gc.Location{IntendedAreas: []rrc.Octets{{0x83}}}),
		free5gc.AbstractSyntaxErrorReject:  noTransfer,
	} {
		node := airtest.New(t).Node
		answer, err := free5gc.Parse(free5gc.NewHandler(node).Answer(0, pdu))
		_, running := node.Session(rrc.TMGI{Service: 1})
		if failure, ok := answer.(*free5gc.BroadcastSessionSetupFailure); !ok || failure.Cause != want || running {
			t.Errorf("want %s, and got %+v, %v", want, answer, err)
		}
	}
}
