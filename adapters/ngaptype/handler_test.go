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

// handle gives the node a vector, and returns the answer both encoded and decoded.
func handle(t *testing.T, scene *airtest.Scene, vector string) ([]byte, *ngapType.NGAPPDU) {
	t.Helper()
	request, err := ngap.Decoder(vectors.NamedNGAP(t, vector).Hex)
	if err != nil {
		t.Fatalf("%s: %v", vector, err)
	}

	reply, handled := ngaptype.NewHandler(scene.Node).Handle(scene.Now, request)
	answer, err := ngap.Decoder(reply)
	if !handled || err != nil {
		t.Fatalf("%s: handled %t, %v", vector, handled, err)
	}
	return reply, answer
}

// iesWithAreaList is the number of IEs in a response that names cells.
const iesWithAreaList = 3

func TestWarningsReachAPhone(t *testing.T) {
	for _, name := range []string{
		"cmas-15-pages", "cmas-ucs2", "cmas-circle", "cmas-by-tai", "cmas-by-cell", "cmas-by-emergency-area",
		"cmas-once", "cmas-longest-period", "etws-both-circle",
	} {
		t.Run(name, func(t *testing.T) {
			scene := airtest.New(t)
			phone := scene.Add("", ue.Config{})

			_, answer := handle(t, scene, name)
			if len(answer.SuccessfulOutcome.Value.WriteReplaceWarningResponse.ProtocolIEs.List) != iesWithAreaList {
				t.Error("the response names no cell")
			}

			scene.Run(time.Minute)
			if len(phone.Shown) == 0 {
				t.Fatal(phone.Status())
			}
			got := phone.Shown[len(phone.Shown)-1].Alert
			want := vectors.NamedNGAP(t, name)
			sameText := bytes.Equal(got.Message.Contents, want.Contents)
			sameArea := bytes.Equal(got.Coordinates, want.Coordinates)
			if !sameText || !sameArea || uint16(got.Serial) != want.SerialNumber {
				t.Errorf("the phone shows %v", got)
			}
		})
	}
}

func TestAnswersEqualTheVectors(t *testing.T) {
	scene := airtest.New(t)
	exchange := func(request, response string) {
		t.Helper()
		got, _ := handle(t, scene, request)
		if !bytes.Equal(got, vectors.NamedNGAP(t, response).Hex) {
			t.Errorf("%s is answered with %x", request, got)
		}
		scene.Run(14 * time.Second) // broadcasts begin at 0, 5 and 10 s
	}
	exchange("unknown-ie-ignore", "response-by-cell")
	exchange("cancel", "cancel-response")

	for _, cancel := range []string{"cancel-by-tai", "cancel-all"} {
		t.Run(cancel, func(t *testing.T) {
			handle(t, scene, "unknown-ie-ignore")
			_, answer := handle(t, scene, cancel)
			if len(answer.SuccessfulOutcome.Value.PWSCancelResponse.ProtocolIEs.List) != iesWithAreaList {
				t.Error("it stops nothing")
			}
		})
	}
}

func TestFaultyRequestsAreRefused(t *testing.T) {
	for _, name := range []string{"unknown-ie-reject", "missing-serial-number", "repeated-ie"} {
		t.Run(name, func(t *testing.T) {
			scene := airtest.New(t)
			_, answer := handle(t, scene, name)
			refused := answer.InitiatingMessage != nil && answer.InitiatingMessage.Value.ErrorIndication != nil
			if !refused || scene.Events != nil {
				t.Error("it is carried out")
			}
		})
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
