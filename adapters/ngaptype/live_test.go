package ngaptype_test

import (
	"bytes"
	"reflect"
	"testing"
	"testing/synctest"
	"time"

	"github.com/free5gc/ngap"

	"github.com/nrcast/nrcast/adapters/ngaptype"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/live"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

func TestReadSetupReadsPacketRushers(t *testing.T) {
	want := plugin.Setup{
		PLMN:        rrc.PLMN{MCC: "208", MNC: "93"},
		ID:          8,
		IDBits:      24,
		Name:        "PacketRusher",
		Slices:      []plugin.Slice{{SST: 1, SD: rrc.Some[uint32](0x010203)}},
		TACs:        []rrc.TAC{1},
		PagingCycle: 128,
	}
	if got, err := (ngaptype.NGAP{}).ReadSetup(vectors.PacketRusherSetup); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v and %v", got, err)
	}
	for _, pdu := range [][]byte{nil, vectors.PacketRusherSetup[:20], vectors.PacketRusherArrival} {
		if got, err := (ngaptype.NGAP{}).ReadSetup(pdu); err == nil {
			t.Errorf("%x gives %+v", pdu, got)
		}
	}
}

func TestALiveNodeServesThisAPI(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		node, err := live.Start(live.Config{NGAP: ngaptype.NGAP{}, Setup: vectors.PacketRusherSetup})
		if err != nil {
			t.Fatal(err)
		}
		defer node.Close()
		alerts := make(chan *live.Alert, 10)
		live.NewPhone(live.PhoneConfig{OnAlert: func(alert *live.Alert) { alerts <- alert }}).Enter(node)

		warning := vectors.NamedNGAP(t, "cmas-15-pages")
		if _, handled := node.Handle(warning.Hex); !handled {
			t.Fatal("the warning is not handled")
		}
		time.Sleep(3 * time.Second)
		if len(alerts) != 1 || !bytes.Equal((<-alerts).Message.Contents, warning.Contents) {
			t.Error("the phone has not shown the 15 pages")
		}

		for _, name := range []string{"mbs-setup", "mbs-modify-area", "mbs-release", "truncated"} {
			reply, _ := node.Handle(vectors.NamedNGAP(t, name).Hex)
			answer, err := ngap.Decoder(reply)
			if err != nil || answer.InitiatingMessage.Value.ErrorIndication == nil {
				t.Errorf("%s is answered with %x", name, reply)
			}
		}
		for _, pdu := range [][]byte{nil, vectors.PacketRusherArrival, vectors.NamedNGAP(t, "cancel-response").Hex} {
			if _, handled := node.Handle(pdu); handled {
				t.Errorf("%x is taken from the host", pdu)
			}
		}
	})
}
