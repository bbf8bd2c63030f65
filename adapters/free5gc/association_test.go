package free5gc

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/vectors"
)

// script is an AMF that has one thing to say.
type script struct {
	answer []byte
	heard  [][]byte
}

func (s *script) Send(_ context.Context, pdu []byte) error {
	s.heard = append(s.heard, pdu)
	return nil
}

func (s *script) Receive(context.Context) ([]byte, error) {
	if s.answer == nil {
		return nil, io.EOF
	}
	return s.answer, nil
}

func TestSetupSaysWhyItFailed(t *testing.T) {
	request := SetupRequest(newTestNode(t).Node.Identity())
	for want, answer := range map[string][]byte{
		"refused NG Setup (misc: unknown-PLMN-or-SNPN)": mustMarshal(t, &NGSetupFailure{Cause: UnknownPLMN, TimeToWait: time.Second}),
		"Error Indication (protocol: transfer":          mustMarshal(t, &ErrorIndication{Cause: TransferSyntaxError}),
		"answered with a PWSCancelRequest":              vectors.NamedNGAP(t, "cancel").Hex,
		"IE 1 (reject) is missing":                      {0x20, 21, 0, 3, 0, 0, 0},
		"EOF":                                           nil,
	} {
		_, err := Association{&script{answer: answer}}.Setup(t.Context(), request)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		if failure, ok := errors.AsType[*NGSetupFailure](err); ok != strings.HasPrefix(want, "refused") || ok && failure.TimeToWait != time.Second {
			t.Errorf("%v: the Time to Wait is lost", err)
		}
	}
}

func TestSetupReportsAnIEMarkedNotify(t *testing.T) {
	response := vectors.NamedNGAP(t, "ng-setup-response").Hex
	response = append(response, 0x03, 0xe8, 0x80, 1, 0)
	response[3], response[6] = response[3]+5, response[6]+1 // the length, and the number of IEs
	amf := &script{answer: response}
	if _, err := (Association{amf}).Setup(t.Context(), SetupRequest(newTestNode(t).Node.Identity())); err != nil || len(amf.heard) != 2 {
		t.Fatalf("%d PDUs were sent, %v", len(amf.heard), err)
	}
	got := mustParse[*ErrorIndication](t, amf.heard[1])
	if got.Cause != AbstractSyntaxErrorNotify || got.Diagnostics.Trigger.Value != Successful || got.Diagnostics.IEs[0].ID != 1000 {
		t.Errorf("got %v, %+v", got.Cause, got.Diagnostics)
	}
}
