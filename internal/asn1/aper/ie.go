package aper

// A Criticality tells a receiver what to do with what it does not understand
// (§10.3.2 of both protocols).
type Criticality uint8

// The three criticalities, in the order of their ASN.1 enumeration.
const (
	Reject Criticality = iota
	Ignore
	Notify
)

func (c Criticality) String() string {
	return [...]string{"reject", "ignore", "notify"}[min(c, Notify)]
}

// Code describes the type Criticality.
func (c *Criticality) Code(codec *Codec) { Integer(codec, c, 0, int64(Notify)) }

// maxID is the highest ProtocolIE-ID.
const maxID = 65535

// An ID is a ProtocolIE-ID with its ASN.1 name, less the "id-".
type ID struct {
	Number int64
	Name   string
}

// An IE is one row of a message's table of information elements, bound to the
// variable that holds its value.
type IE struct {
	ID          ID
	Criticality Criticality

	mandatory bool
	present   bool         // whether to write it
	describe  func(*Codec) // nil for an IE that is skipped
}

// Mandatory returns an IE that is always written, and is reported if it is missing.
func Mandatory(id ID, criticality Criticality, describe func(*Codec)) IE {
	return IE{ID: id, Criticality: criticality, mandatory: true, present: true, describe: describe}
}

// Optional returns an IE that is written if present is true. When reading, present
// means nothing, and describe runs if the IE is there.
func Optional(id ID, criticality Criticality, present bool, describe func(*Codec)) IE {
	return IE{ID: id, Criticality: criticality, present: present, describe: describe}
}

// OptionalPointer returns an optional IE whose value is nil when it is absent.
func OptionalPointer[T any](id ID, criticality Criticality, v **T, describe func(*T, *Codec)) IE {
	return Optional(id, criticality, *v != nil, func(c *Codec) {
		if c.reading {
			*v = new(T)
		}
		describe(*v, c)
	})
}

// Skipped returns an IE that is never written, and whose value is not read. It
// counts as understood, so a message that marks it reject is not rejected.
func Skipped(id ID) IE { return IE{ID: id} }

func (ie IE) isPresent() bool { return ie.present }
