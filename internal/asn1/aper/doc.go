// Package aper reads and writes the aligned packed encoding of ITU-T X.691, and
// the containers that NGAP (TS 38.413) and F1AP (TS 38.473) both build on it.
//
// # One description for both directions
//
// An ASN.1 type is described once, by a function that takes a [Codec] and a
// pointer to the Go value:
//
//	// S-NSSAI ::= SEQUENCE { sST SST, sD SD OPTIONAL, iE-Extensions ... OPTIONAL, ... }
//	func codeSlice(c *aper.Codec, slice *Slice) {
//		c.Sequence(func() {
//			aper.BitString(c.Component("sST"), &slice.SST, 8)
//			if slice.HasSD {
//				aper.BitString(c.Component("sD"), &slice.SD, 24)
//			}
//		}, &slice.HasSD)
//	}
//
// Under [Encode], each call writes the value behind its pointer. Under [Decode],
// the same call reads a value and stores it there. This works because PER always
// sends what decides the layout (a presence bit, the index of a CHOICE, a count)
// before what depends on it: by the time codeSlice tests HasSD, Sequence has either
// written it or read it.
//
// Where the Go value has another form than the ASN.1 one, a description converts
// it to a local variable, codes that, and converts it back if [Codec.Reading]. It
// must not change a value that is being written, which others may be reading too.
//
// A mistake in a description is made in both directions alike, so a round trip
// cannot show it. Test each description against bytes from another encoder.
//
// # Errors
//
// A Codec keeps its first error and does nothing after it, so descriptions check
// none. The error is an [*Error], with the ASN.1 path of the field and, when
// reading, the bit at which that field starts, counted from 0 at the start of the PDU:
//
//	PWSCancelRequest.WarningAreaList.tAIListForWarning[0].tAC at bit 240: message is truncated
//
// An IE that is missing or not understood does not stop the reading. It goes into
// the [Diagnosis], and the protocol acts on its criticality.
package aper
