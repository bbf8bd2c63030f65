package f1ap

import (
	"errors"
	"testing"

	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
)

type panicking struct{ ReferenceTimeInformationReport }

func (*panicking) ies() []aper.IE { panic("inside a description") }

func TestAPanicCostsOnlyItsPDU(t *testing.T) {
	original := registry
	messages := []func() Message{func() Message { return new(panicking) }}
	registry = aper.NewRegistry(f1apPDU, headerOf, Message.ies, messages)
	t.Cleanup(func() { registry = original })

	_, err := Parse(vectors.NamedF1AP(t, "time-report").Hex)
	if fault, ok := errors.AsType[*ProtocolError](err); !ok || fault.Cause != TransferSyntaxError {
		t.Errorf("got %v", err)
	}
}
