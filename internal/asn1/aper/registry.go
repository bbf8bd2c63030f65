package aper

import (
	"errors"
	"fmt"
	"reflect"
)

// A Registry has the messages of one protocol, and turns PDUs into them and back. M is
// the protocol's interface for a pointer to any of its message structs.
type Registry[M comparable] struct {
	Envelope
	headerOf func(M) Header
	iesOf    func(M) []IE
	empties  map[kind]func() M
}

// A kind is the part of a header that tells which message follows.
type kind struct {
	messageType MessageType
	procedure   int64
}

func (h Header) kind() kind { return kind{messageType: h.Type, procedure: h.Procedure} }

// NewRegistry takes a function for each type of message that returns an empty one.
func NewRegistry[M comparable](
	envelope Envelope, headerOf func(M) Header, iesOf func(M) []IE, empties []func() M,
) *Registry[M] {
	r := &Registry[M]{Envelope: envelope, headerOf: headerOf, iesOf: iesOf, empties: make(map[kind]func() M)}
	for _, empty := range empties {
		r.empties[headerOf(empty()).kind()] = empty
	}
	return r
}

// New returns an empty message for a header, or nil if the protocol has none.
func (r *Registry[M]) New(header Header) (m M) {
	if empty := r.empties[header.kind()]; empty != nil {
		return empty()
	}
	return m
}

// NameOf returns the name of a message's type.
func (r *Registry[M]) NameOf(m M) string { return reflect.TypeOf(m).Elem().Name() }

// Write returns a message as a whole PDU.
func (r *Registry[M]) Write(m M) ([]byte, error) {
	return r.Marshal(r.headerOf(m), r.NameOf(m), r.iesOf(m))
}

// A Verdict says whether a PDU can be acted on, and if not, which kind of error it has (§10 of both protocols).
type Verdict uint8

// An Unreadable PDU has not even a header that can be trusted.
const (
	Accepted Verdict = iota
	Unreadable
	UnknownMessage
	TransferSyntaxError
	FalselyConstructed
	Rejected
)

// A Reading is what a PDU has been found to hold.
type Reading[M comparable] struct {
	Verdict Verdict
	Header  Header
	// Message has what could be read even if it is FalselyConstructed or Rejected, for a failure message.
	Message M
	// IEs has those that are missing or not understood, unless they are marked ignore.
	IEs []IEError
	// Err says what is wrong. It is nil for an UnknownMessage.
	Err error
}

// Read takes a PDU apart.
func (r *Registry[M]) Read(pdu []byte) (reading Reading[M]) {
	defer func() {
		// A panic in a description must cost only this PDU, and not the host.
		if cause := recover(); cause != nil {
			reading = Reading[M]{Verdict: Unreadable, Err: fmt.Errorf("the decoder gave up: %v", cause)}
		}
	}()

	header, err := r.ParseHeader(pdu)
	if err != nil {
		return Reading[M]{Verdict: Unreadable, Err: err}
	}
	var none M
	m := r.New(header)
	if m == none {
		return Reading[M]{Verdict: UnknownMessage, Header: header}
	}

	diagnosis, err := r.Parse(pdu, r.NameOf(m), r.iesOf(m))
	switch {
	case errors.Is(err, ErrFalselyConstructed):
		return Reading[M]{Verdict: FalselyConstructed, Header: header, Message: m, Err: err}
	case err != nil:
		return Reading[M]{Verdict: TransferSyntaxError, Header: header, Err: err}
	case diagnosis.Rejected:
		err = errors.New(diagnosis.String())
		return Reading[M]{Verdict: Rejected, Header: header, Message: m, IEs: diagnosis.IEs(), Err: err}
	}
	return Reading[M]{Header: header, Message: m, IEs: diagnosis.IEs()}
}
