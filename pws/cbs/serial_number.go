package cbs

import "fmt"

// A SerialNumber tells apart the messages of one identifier (TS 23.041 §9.4.1.2.1).
type SerialNumber uint16

// A Scope is the area in which a serial number is unique.
type Scope uint8

// The geographical scopes.
const (
	ScopeCellImmediate Scope = iota
	ScopePLMN
	ScopeTrackingArea
	ScopeCell
)

// The largest values of the other two fields.
const (
	MaxMessageCode  = 1023
	MaxUpdateNumber = 15
)

// A serial number has 2 bits of scope, 10 of message code and 4 of update number.
// In ETWS, the message code begins with two flags.
const (
	scopeShift       = 14
	messageCodeShift = 4

	serialUserAlert SerialNumber = 1 << 13
	serialPopup     SerialNumber = 1 << 12
)

// NewSerialNumber joins the three fields.
func NewSerialNumber(scope Scope, messageCode, updateNumber int) (SerialNumber, error) {
	validCode := messageCode >= 0 && messageCode <= MaxMessageCode
	validUpdate := updateNumber >= 0 && updateNumber <= MaxUpdateNumber
	if scope > ScopeCell || !validCode || !validUpdate {
		const needs = "a scope of 0..3, a message code of 0..1023 and an update number of 0..15"
		return 0, fmt.Errorf("serial number needs %s, not %d, %d and %d", needs, scope, messageCode, updateNumber)
	}
	return SerialNumber(int(scope)<<scopeShift | messageCode<<messageCodeShift | updateNumber), nil
}

// Scope returns the geographical scope.
func (s SerialNumber) Scope() Scope { return Scope(s >> scopeShift) }

// MessageCode returns the message code. In ETWS its top two bits are flags.
func (s SerialNumber) MessageCode() int { return int(s>>messageCodeShift) & MaxMessageCode }

// UpdateNumber returns the update number.
func (s SerialNumber) UpdateNumber() int { return int(s) & MaxUpdateNumber }

// Updated returns the serial number for changed content of the same message.
// Its update number is the next, or 0 after the last.
func (s SerialNumber) Updated() SerialNumber {
	otherFields := s &^ MaxUpdateNumber
	updateNumber := (s + 1) & MaxUpdateNumber
	return otherFields | updateNumber
}

// UserAlert reports whether an ETWS message asks for sound and vibration.
func (s SerialNumber) UserAlert() bool { return s&serialUserAlert != 0 }

// Popup reports whether an ETWS message asks to be shown at once.
func (s SerialNumber) Popup() bool { return s&serialPopup != 0 }

func (s SerialNumber) String() string { return fmt.Sprintf("0x%04x", uint16(s)) }
