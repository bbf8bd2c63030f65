package f1ap

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/aper"
)

// A CauseGroup is the alternative of a Cause (§9.3.1.2).
type CauseGroup uint8

// The four groups, after the zero value, which is no cause.
const (
	CauseRadioNetwork CauseGroup = iota + 1
	CauseTransport
	CauseProtocol
	CauseMisc
)

// A Cause is a group and the index of a value in it.
type Cause struct {
	Group CauseGroup
	Value int
}

// The causes that the procedures of this package need.
var (
	CellNotAvailable          = Cause{Group: CauseRadioNetwork, Value: 11}
	PLMNNotServed             = Cause{Group: CauseRadioNetwork, Value: 17}
	TransportUnavailable      = Cause{Group: CauseTransport, Value: 1}
	TransferSyntaxError       = Cause{Group: CauseProtocol, Value: 0}
	AbstractSyntaxErrorReject = Cause{Group: CauseProtocol, Value: 1}
	AbstractSyntaxErrorNotify = Cause{Group: CauseProtocol, Value: 2}
	NotCompatibleWithState    = Cause{Group: CauseProtocol, Value: 3}
	SemanticError             = Cause{Group: CauseProtocol, Value: 4}
	FalselyConstructedMessage = Cause{Group: CauseProtocol, Value: 5}
	OMIntervention            = Cause{Group: CauseMisc, Value: 3}
	UnspecifiedFailure        = Cause{Group: CauseMisc, Value: 4}
)

// causeNames has the values that are printed by name and not by number.
var causeNames = map[Cause]string{
	CellNotAvailable:          "cell-not-available",
	PLMNNotServed:             "plmn-not-served-by-the-gNB-CU",
	TransportUnavailable:      "transport-resource-unavailable",
	TransferSyntaxError:       "transfer-syntax-error",
	AbstractSyntaxErrorReject: "abstract-syntax-error-reject",
	AbstractSyntaxErrorNotify: "abstract-syntax-error-ignore-and-notify",
	NotCompatibleWithState:    "message-not-compatible-with-receiver-state",
	SemanticError:             "semantic-error",
	FalselyConstructedMessage: "abstract-syntax-error-falsely-constructed-message",
	OMIntervention:            "om-intervention",
	UnspecifiedFailure:        "unspecified",
}

var (
	// causeAlternatives are the ASN.1 names of the groups, from CauseRadioNetwork on.
	causeAlternatives = []string{"radioNetwork", "transport", "protocol", "misc"}
	// causeRootValues is how many values each of them has before its extension marker.
	causeRootValues = []int{11, 2, 7, 5}
)

func (c Cause) String() string {
	if c.Group < CauseRadioNetwork || c.Group > CauseMisc {
		return "no cause"
	}
	group := causeAlternatives[c.Group-CauseRadioNetwork]
	if name, ok := causeNames[c]; ok {
		return group + ": " + name
	}
	return fmt.Sprintf("%s: %d", group, c.Value)
}

func (c *Cause) code(codec *aper.Codec) {
	index := int(c.Group) - int(CauseRadioNetwork)
	aper.Choice(codec, &index, causeAlternatives, func() {
		aper.Enumerated(codec, &c.Value, causeRootValues[index])
		if codec.Reading() {
			c.Group = CauseRadioNetwork + CauseGroup(index)
		}
	})
}

func (c *Cause) ie() aper.IE { return aper.Mandatory(idCause, Ignore, c.code) }
