package free5gc

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/aper"
)

// A CauseGroup is the alternative of a Cause (§9.3.1.2).
type CauseGroup uint8

// The five groups, after the zero value, which is no cause.
const (
	CauseRadioNetwork CauseGroup = iota + 1
	CauseTransport
	CauseNAS
	CauseProtocol
	CauseMisc
)

// A Cause is a group and the index of a value in it.
type Cause struct {
	Group CauseGroup
	Value int
}

// The causes that this package sends.
var (
	TransferSyntaxError        = Cause{Group: CauseProtocol, Value: 0}
	AbstractSyntaxErrorReject  = Cause{Group: CauseProtocol, Value: 1}
	AbstractSyntaxErrorNotify  = Cause{Group: CauseProtocol, Value: 2}
	FalselyConstructedMessage  = Cause{Group: CauseProtocol, Value: 5}
	SemanticError              = Cause{Group: CauseProtocol, Value: 4}
	RadioResourcesNotAvailable = Cause{Group: CauseRadioNetwork, Value: 22}
	UnknownSession             = Cause{Group: CauseRadioNetwork, Value: 53}
	SessionAreaNotServed       = Cause{Group: CauseRadioNetwork, Value: 54}
	ReleasedByCore             = Cause{Group: CauseRadioNetwork, Value: 4}
	UnknownPLMN                = Cause{Group: CauseMisc, Value: 4}
	UnspecifiedFailure         = Cause{Group: CauseMisc, Value: 5}
)

// causeAlternatives are the ASN.1 names of the groups, from CauseRadioNetwork on.
var causeAlternatives = []string{"radioNetwork", "transport", "nas", "protocol", "misc"}

var causeGroups = [...]struct {
	name string
	// rootValues is the number of values before the enumeration's extension marker.
	rootValues int
	// valueNames has the values that are printed by name and not by number.
	valueNames map[int]string
}{
	CauseRadioNetwork: {name: "radio network", rootValues: 45, valueNames: map[int]string{
		0:  "unspecified",
		4:  "release-due-to-5gc-generated-reason",
		22: "radio-resources-not-available",
		53: "unknown-MBS-Session-ID",
		54: "indicated-MBS-session-area-information-not-served-by-the-gNB",
	}},
	CauseTransport: {name: "transport", rootValues: 2, valueNames: map[int]string{
		0: "transport-resource-unavailable",
		1: "unspecified",
	}},
	CauseNAS: {name: "NAS", rootValues: 4},
	CauseProtocol: {name: "protocol", rootValues: 7, valueNames: map[int]string{
		0: "transfer-syntax-error",
		1: "abstract-syntax-error-reject",
		2: "abstract-syntax-error-ignore-and-notify",
		3: "message-not-compatible-with-receiver-state",
		4: "semantic-error",
		5: "abstract-syntax-error-falsely-constructed-message",
		6: "unspecified",
	}},
	CauseMisc: {name: "misc", rootValues: 6, valueNames: map[int]string{
		0: "control-processing-overload",
		1: "not-enough-user-plane-processing-resources",
		2: "hardware-failure",
		3: "om-intervention",
		4: "unknown-PLMN-or-SNPN",
		5: "unspecified",
	}},
}

func (c Cause) String() string {
	if c.Group < CauseRadioNetwork || c.Group > CauseMisc {
		return "no cause"
	}
	group := causeGroups[c.Group]
	if name, ok := group.valueNames[c.Value]; ok {
		return group.name + ": " + name
	}
	return fmt.Sprintf("%s: %d", group.name, c.Value)
}

// MarshalText returns the cause's name.
func (c Cause) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

func (c *Cause) code(codec *aper.Codec) {
	index := int(c.Group) - int(CauseRadioNetwork)
	aper.Choice(codec, &index, causeAlternatives, func() {
		if codec.Reading() {
			c.Group = CauseRadioNetwork + CauseGroup(index)
		}
		aper.Enumerated(codec, &c.Value, causeGroups[c.Group].rootValues)
	})
}
