package aper

import (
	"errors"
	"fmt"
	"strings"
)

var (
	// ErrTruncated reports input that ends inside a value.
	ErrTruncated = errors.New("message is truncated")
	// ErrFalselyConstructed reports an IE that is repeated or out of order
	// (§10.3.6 of both protocols). Every other error of reading is a transfer
	// syntax error (§10.2).
	ErrFalselyConstructed = errors.New("falsely constructed")
)

// A Place is where in a PDU something was found.
type Place struct {
	// Field is the path of ASN.1 names. The entries of a list count from 0.
	Field string
	// Bit counts from 0 at the start of the PDU. It is -1 when writing.
	Bit int
}

const noBit = -1

func (p Place) String() string {
	if p.Bit == noBit {
		return p.Field
	}
	return fmt.Sprintf("%s at bit %d", p.Field, p.Bit)
}

// An Error is a field that cannot be read or written.
type Error struct {
	Place
	Err error
}

func (e *Error) Error() string { return fmt.Sprintf("%s: %v", e.Place, e.Err) }

func (e *Error) Unwrap() error { return e.Err }

// Fail records err against the field being coded, unless there is an earlier error.
func (c *Codec) Fail(err error) {
	if c.err == nil {
		c.err = &Error{Place: c.placeAt(c.fieldStart), Err: err}
	}
}

// Component names the component of a SEQUENCE that is coded next, for errors. It
// returns c, so that it can stand in the call that codes the component.
func (c *Codec) Component(name string) *Codec {
	c.path[len(c.path)-1] = step{name: name}
	return c
}

// A step is one level of the path to a field: a name, an entry of a list, or both.
type step struct {
	name    string
	isEntry bool
	index   int
}

// enter adds a level to the path. A level without a name is left out of errors.
func (c *Codec) enter(name string) { c.path = append(c.path, step{name: name}) }

func (c *Codec) leave() { c.path = c.path[:len(c.path)-1] }

// atEntry makes the innermost level of the path an entry of the named list.
func (c *Codec) atEntry(list string, index int) {
	c.path[len(c.path)-1] = step{name: list, isEntry: true, index: index}
}

// placeAt returns the current path with a bit of the current open type. On the
// way out of each open type, readInside moves the bit to the enclosing one.
func (c *Codec) placeAt(bit int) Place {
	var field strings.Builder
	for _, level := range c.path {
		if level.name != "" && field.Len() > 0 {
			field.WriteByte('.')
		}
		field.WriteString(level.name)
		if level.isEntry {
			fmt.Fprintf(&field, "[%d]", level.index)
		}
	}

	if !c.reading {
		bit = noBit
	}
	return Place{Field: field.String(), Bit: bit}
}
