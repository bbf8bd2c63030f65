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

// NewSerialNumber joins the three fields.
func NewSerialNumber(scope Scope, messageCode, updateNumber int) (SerialNumber, error) {
	if scope > ScopeCell || messageCode < 0 || messageCode > MaxMessageCode || updateNumber < 0 || updateNumber > MaxUpdateNumber {
		return 0, fmt.Errorf("serial number needs a scope of 0..3, a message code of 0..%d and an update number of 0..%d, not %d, %d and %d",
			MaxMessageCode, MaxUpdateNumber, scope, messageCode, updateNumber)
	}
	return SerialNumber(int(scope)<<14 | messageCode<<4 | updateNumber), nil
}

// Scope returns the geographical scope.
func (s SerialNumber) Scope() Scope { return Scope(s >> 14) }

// MessageCode returns the message code. In ETWS its top two bits are flags.
func (s SerialNumber) MessageCode() int { return int(s>>4) & MaxMessageCode }

// UpdateNumber returns the update number.
func (s SerialNumber) UpdateNumber() int { return int(s) & MaxUpdateNumber }

// Updated returns the serial number for changed content of the same message.
func (s SerialNumber) Updated() SerialNumber { return s&^MaxUpdateNumber | (s+1)&MaxUpdateNumber }

// UserAlert reports whether an ETWS message asks for sound and vibration.
func (s SerialNumber) UserAlert() bool { return s&0x2000 != 0 }

// Popup reports whether an ETWS message asks to be shown at once.
func (s SerialNumber) Popup() bool { return s&0x1000 != 0 }

func (s SerialNumber) String() string { return fmt.Sprintf("0x%04x", uint16(s)) }
