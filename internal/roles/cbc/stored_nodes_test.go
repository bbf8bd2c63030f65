package cbc

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/ocudu"
	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/rrc"
)

func TestANodeIsStoredAsItIs(t *testing.T) {
	id := free5gc.NodeID{PLMN: rrc.PLMN{MCC: "208", MNC: "93"}, ID: 411, Bits: 22}
	want := delivery.Description{
		Label:    id.String(),
		GlobalID: id.String(),
		ID:       id,
		OCUDU:    rrc.Some(ocudu.GNB{SIPeriod: 640 * time.Millisecond, TimeScaling: 20}),
	}
	s := newStoreFile(t)
	check(t, s.update(func(t tx) error { return t.putNodes([]*delivery.Node{delivery.NewNode(want)}) }))

	var got []delivery.Description
	check(t, s.view(func(t tx) (err error) {
		got, err = t.nodeDescriptions()
		return err
	}))
	if diff := cmp.Diff([]delivery.Description{want}, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}
