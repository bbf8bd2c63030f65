package free5gc

import "fmt"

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
	TransferSyntaxError        = Cause{CauseProtocol, 0}
	AbstractSyntaxErrorReject  = Cause{CauseProtocol, 1}
	AbstractSyntaxErrorNotify  = Cause{CauseProtocol, 2}
	FalselyConstructedMessage  = Cause{CauseProtocol, 5}
	SemanticError              = Cause{CauseProtocol, 4}
	RadioResourcesNotAvailable = Cause{CauseRadioNetwork, 22}
	UnknownSession             = Cause{CauseRadioNetwork, 53}
	SessionAreaNotServed       = Cause{CauseRadioNetwork, 54}
	ReleasedByCore             = Cause{CauseRadioNetwork, 4}
	UnknownPLMN                = Cause{CauseMisc, 4}
	UnspecifiedFailure         = Cause{CauseMisc, 5}
)

var causeGroups = [...]struct {
	name  string
	root  int64
	names []string
}{
	{name: "none"},
	{"radio network", 45, []string{
		0: "unspecified", 4: "release-due-to-5gc-generated-reason", 22: "radio-resources-not-available",
		53: "unknown-MBS-Session-ID", 54: "indicated-MBS-session-area-information-not-served-by-the-gNB",
	}},
	{"transport", 2, []string{"transport-resource-unavailable", "unspecified"}},
	{name: "NAS", root: 4},
	{"protocol", 7, []string{
		"transfer-syntax-error", "abstract-syntax-error-reject", "abstract-syntax-error-ignore-and-notify",
		"message-not-compatible-with-receiver-state", "semantic-error",
		"abstract-syntax-error-falsely-constructed-message", "unspecified",
	}},
	{"misc", 6, []string{
		"control-processing-overload", "not-enough-user-plane-processing-resources", "hardware-failure",
		"om-intervention", "unknown-PLMN-or-SNPN", "unspecified",
	}},
}

func (c Cause) String() string {
	if c.Group == 0 || c.Group > CauseMisc {
		return "no cause"
	}
	group := causeGroups[c.Group]
	if c.Value >= 0 && c.Value < len(group.names) && group.names[c.Value] != "" {
		return group.name + ": " + group.names[c.Value]
	}
	return fmt.Sprintf("%s: %d", group.name, c.Value)
}

// MarshalText returns the cause's name.
func (c Cause) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

func (c *Cause) code(to *codec) {
	index := int(c.Group) - 1
	if choice(to, &index, int64(CauseMisc)) {
		c.Group = CauseGroup(index + 1)
		enumerated(to, &c.Value, causeGroups[c.Group].root)
	}
}
