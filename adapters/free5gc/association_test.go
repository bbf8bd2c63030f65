package free5gc

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"time"
)

// A scriptedAMF gives the same answer to everything, and keeps what it was sent.
type scriptedAMF struct {
	answer []byte
	heard  [][]byte
}

func (s *scriptedAMF) Send(_ context.Context, pdu []byte) error {
	s.heard = append(s.heard, pdu)
	return nil
}

func (s *scriptedAMF) Receive(context.Context) ([]byte, error) {
	if s.answer == nil {
		return nil, io.EOF
	}
	return s.answer, nil
}

func setUpWith(t *testing.T, amf *scriptedAMF) error {
	t.Helper()
	request := SetupRequest(newTestNode(t).Node.Identity())
	_, err := Association{Transport: amf}.Setup(t.Context(), request)
	return err
}

func TestSetupSaysWhyItFailed(t *testing.T) {
	tests := []struct {
		name    string
		answer  []byte
		want    string
		refused bool
	}{{
		name:    "failure",
		answer:  mustMarshal(t, &NGSetupFailure{Cause: UnknownPLMN, TimeToWait: time.Second}),
		want:    "refused NG Setup (misc: unknown-PLMN-or-SNPN)",
		refused: true,
	}, {
		name:   "Error Indication",
		answer: mustMarshal(t, &ErrorIndication{Cause: TransferSyntaxError}),
		want:   "Error Indication (protocol: transfer",
	}, {
		name:   "another message",
		answer: vectorPDU(t, "cancel"),
		want:   "answered with a PWSCancelRequest",
	}, {
		name:   "a response without IEs",
		answer: []byte{0x20, 21, 0, 3, 0, 0, 0},
		want:   "IE 1 (reject) is missing",
	}, {
		name: "no answer",
		want: "EOF",
	}}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			err := setUpWith(t, &scriptedAMF{answer: test.answer})
			if err == nil || !strings.Contains(err.Error(), test.want) {
				t.Errorf("got %v, want %q", err, test.want)
			}

			failure, refused := errors.AsType[*NGSetupFailure](err)
			if refused != test.refused {
				t.Fatalf("the error is a %T", err)
			}
			if refused && failure.TimeToWait != time.Second {
				t.Errorf("the Time to Wait is %v", failure.TimeToWait)
			}
		})
	}
}

func TestSetupReportsAnIEMarkedNotify(t *testing.T) {
	const (
		lengthOctet  = 3
		ieCountOctet = 6
	)
	unknownIE := []byte{0x03, 0xe8, 0x80, 1, 0} // id 1000, notify, one octet of value
	response := append(vectorPDU(t, "ng-setup-response"), unknownIE...)
	response[lengthOctet] += byte(len(unknownIE))
	response[ieCountOctet]++

	amf := &scriptedAMF{answer: response}
	if err := setUpWith(t, amf); err != nil || len(amf.heard) != 2 {
		t.Fatalf("%d PDUs were sent, %v", len(amf.heard), err)
	}

	got := mustParse[*ErrorIndication](t, amf.heard[1])
	namesTheIE := got.Diagnostics.Trigger.Value == Successful && got.Diagnostics.IEs[0].ID == 1000
	if got.Cause != AbstractSyntaxErrorNotify || !namesTheIE {
		t.Errorf("got %v, %+v", got.Cause, got.Diagnostics)
	}
}
