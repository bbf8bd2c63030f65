package ngaptype_test

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"testing"
	"time"

	"github.com/free5gc/ngap"
	"github.com/free5gc/ngap/ngapType"

	"github.com/nrcast/nrcast/adapters/ngaptype"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/ue"
)

func handle(t *testing.T, s *airtest.Scene, vector string) (reply []byte, answer *ngapType.NGAPPDU) {
	t.Helper()
	request, err := ngap.Decoder(vectors.NamedNGAP(t, vector).Hex)
	if err != nil {
		t.Fatalf("%s: %v", vector, err)
	}
	reply, handled := ngaptype.NewHandler(s.Node).Handle(s.Now, request)
	if answer, err = ngap.Decoder(reply); !handled || err != nil {
		t.Fatalf("%s: handled %t, %v", vector, handled, err)
	}
	return reply, answer
}

func TestWarningsReachAPhone(t *testing.T) {
	for _, name := range []string{
		"cmas-15-pages", "cmas-ucs2", "cmas-circle", "cmas-by-tai", "cmas-by-cell", "cmas-by-emergency-area", "cmas-once", "cmas-longest-period", "etws-both-circle",
	} {
		s, want := airtest.New(t), vectors.NamedNGAP(t, name)
		phone := s.Add("", ue.Config{})
		_, answer := handle(t, s, name)
		if s.Run(time.Minute); len(phone.Shown) == 0 || len(answer.SuccessfulOutcome.Value.WriteReplaceWarningResponse.ProtocolIEs.List) != 3 {
			t.Fatalf("%s: %s", name, phone.Status())
		}
		if got := phone.Shown[len(phone.Shown)-1].Alert; !bytes.Equal(got.Message.Contents, want.Contents) || !bytes.Equal(got.Coordinates, want.Coordinates) || uint16(got.Serial) != want.SerialNumber {
			t.Errorf("%s: it shows %v", name, got)
		}
	}
}

func TestAnswersEqualTheVectors(t *testing.T) {
	s := airtest.New(t)
	for _, exchange := range [][2]string{{"unknown-ie-ignore", "response-by-cell"}, {"cancel", "cancel-response"}} {
		if got, _ := handle(t, s, exchange[0]); !bytes.Equal(got, vectors.NamedNGAP(t, exchange[1]).Hex) {
			t.Errorf("%s is answered with %x", exchange[0], got)
		}
		s.Run(14 * time.Second) // broadcasts begin at 0, 5 and 10 s
	}
	for _, cancel := range []string{"cancel-by-tai", "cancel-all"} {
		handle(t, s, "unknown-ie-ignore")
		if _, answer := handle(t, s, cancel); len(answer.SuccessfulOutcome.Value.PWSCancelResponse.ProtocolIEs.List) != 3 {
			t.Errorf("%s stops nothing", cancel)
		}
	}
}

func TestFaultyRequestsAreRefused(t *testing.T) {
	for _, name := range []string{"unknown-ie-reject", "missing-serial-number", "repeated-ie"} {
		s := airtest.New(t)
		if _, answer := handle(t, s, name); answer.InitiatingMessage == nil || answer.InitiatingMessage.Value.ErrorIndication == nil || s.Events != nil {
			t.Errorf("%s is carried out", name)
		}
	}
}

func ExampleHandler() {
	node, _ := plugin.New(plugin.DefaultConfig())
	received, _ := hex.DecodeString("00330021000005002300021100005f00026410005700020000002f00020000007d40020180")

	pdu, _ := ngap.Decoder(received)
	reply, handled := ngaptype.NewHandler(node).Handle(0, pdu)
	fmt.Println(handled, len(reply))
	// Output: true 35
}
