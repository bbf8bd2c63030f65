package aper

import (
	"errors"
	"fmt"
)

// A MessageType is the alternative of a PDU: a message's part in its procedure.
type MessageType uint8

// The three types of message, in the order of their ASN.1 choice.
const (
	InitiatingMessage MessageType = iota
	SuccessfulOutcome
	UnsuccessfulOutcome
)

func (t MessageType) String() string {
	return [...]string{"initiating message", "successful outcome", "unsuccessful outcome"}[min(t, UnsuccessfulOutcome)]
}

// messageTypeNames are the ASN.1 names of the alternatives.
var messageTypeNames = [...]string{"initiatingMessage", "successfulOutcome", "unsuccessfulOutcome"}

// A Header is what a PDU has before its message.
type Header struct {
	Type        MessageType
	Procedure   int64
	Criticality Criticality
}

// Each field of a header is padded to an octet of its own.
const (
	typeOctet = iota
	procedureOctet
	criticalityOctet
	headerOctets
)

const (
	maxProcedure    = 255
	criticalityBits = 2
)

// An Envelope is a protocol's outermost type, which wraps a message into a PDU.
type Envelope struct {
	// Name is the name of the type, such as "NGAP-PDU".
	Name string
	// Extensible says that the CHOICE ends in an extension marker, which puts a bit
	// before its index. NGAP-PDU does. F1AP-PDU has a fourth alternative instead.
	Extensible bool
}

// typeBits returns how many bits at the start of a PDU give the message type.
func (e Envelope) typeBits() int {
	const indexBits = 2
	if e.Extensible {
		return 1 + indexBits
	}
	return indexBits
}

// ParseHeader reads the start of a PDU. It allocates nothing unless it fails, so a
// relay can call it for every PDU. It does not check the padding.
func (e Envelope) ParseHeader(pdu []byte) (Header, error) {
	if len(pdu) <= typeOctet {
		return Header{}, headerError(e.Name, typeOctet, ErrTruncated)
	}
	messageType := MessageType(pdu[typeOctet] >> (8 - e.typeBits()))
	if messageType > UnsuccessfulOutcome {
		return Header{}, headerError(e.Name, typeOctet, errors.New("unknown type of message"))
	}

	if len(pdu) <= procedureOctet {
		return Header{}, headerError(e.path(messageType, "procedureCode"), procedureOctet, ErrTruncated)
	}
	if len(pdu) <= criticalityOctet {
		return Header{}, headerError(e.path(messageType, "criticality"), criticalityOctet, ErrTruncated)
	}
	criticality := Criticality(pdu[criticalityOctet] >> (8 - criticalityBits))
	if criticality > Notify {
		err := fmt.Errorf("%d is not in 0..%d", criticality, Notify)
		return Header{}, headerError(e.path(messageType, "criticality"), criticalityOctet, err)
	}

	return Header{Type: messageType, Procedure: int64(pdu[procedureOctet]), Criticality: criticality}, nil
}

func (e Envelope) path(messageType MessageType, component string) string {
	return e.Name + "." + messageTypeNames[messageType] + "." + component
}

func headerError(field string, octet int, err error) error {
	return &Error{Place: Place{Field: field, Bit: 8 * octet}, Err: err}
}

// Marshal returns the PDU of a message. Errors call the message messageName.
func (e Envelope) Marshal(header Header, messageName string, ies []IE) ([]byte, error) {
	return Encode(messageName, func(c *Codec) {
		if e.Extensible {
			c.flag(false)
		}
		Integer(c, &header.Type, 0, int64(UnsuccessfulOutcome))
		Integer(c, &header.Procedure, 0, maxProcedure)
		header.Criticality.Code(c)
		c.openType(func(c *Codec) { c.Container(ies) })
	})
}

// Parse reads the message of a PDU into the IEs, which the caller has chosen by
// what [Envelope.ParseHeader] returned. After [ErrFalselyConstructed], the IEs
// before the fault have their values, which a failure message may need.
func (e Envelope) Parse(pdu []byte, messageName string, ies []IE) (Diagnosis, error) {
	if _, err := e.ParseHeader(pdu); err != nil {
		return Diagnosis{}, err
	}
	return Decode(messageName, pdu, func(c *Codec) {
		c.octets(nil, headerOctets)
		c.openType(func(c *Codec) { c.Container(ies) })
	})
}
