package uper

import (
	"fmt"
	"strings"
)

// A part is one of the pieces that the encoding of a field consists of.
type part string

const (
	valuePart        part = ""
	presenceBitPart  part = "presence bit"
	extensionBitPart part = "extension bit"
	bitmapPart       part = "extension bitmap"
	lengthPart       part = "length"
	indexPart        part = "index"
)

// A failure is a decoding error. It reads like this:
//
//	message is truncated: sib-TypeAndInfo[0].sib6.serialNumber at bit 32 needs 16 bits, with 8 left
//
// A failure starts out with the name of the innermost field, and each enclosing
// field adds its own as its read returns. Reads that succeed thus keep no path.
type failure struct {
	cause  error
	part   part
	path   string
	bit    int // where the failed read starts, counted from 0 at the start of the buffer
	detail string
}

func (f *failure) Error() string {
	subject := string(f.part) + " of " + f.path
	if f.part == valuePart {
		subject = f.path
	} else if f.path == Self {
		subject = string(f.part)
	}
	return fmt.Sprintf("%v: %s at bit %d %s", f.cause, subject, f.bit, f.detail)
}

func (f *failure) Unwrap() error { return f.cause }

// prepend puts the name of an enclosing field, or a list index in brackets, before the path.
func (f *failure) prepend(outer string) {
	needsDot := outer != Self && f.path != Self && !strings.HasPrefix(f.path, "[")
	if needsDot {
		outer += "."
	}
	f.path = outer + f.path
}

// Err returns the first error.
func (r *Reader) Err() error {
	if r.failure == nil {
		return nil
	}
	return r.failure
}

// Fail rejects the field that starts at the given bit, unless an earlier error is
// recorded. The error wraps cause, and detail ends the sentence "field at bit 9 …".
func (r *Reader) Fail(cause error, field string, bit int, detail string) {
	r.fail(cause, valuePart, field, bit, detail)
}

func (r *Reader) fail(cause error, p part, field string, bit int, detail string) {
	if r.failure == nil {
		r.failure = &failure{cause: cause, part: p, path: field, bit: bit, detail: detail}
	}
}

// failTruncated records that the next n bits are not all there.
func (r *Reader) failTruncated(p part, field string, n int) {
	if r.failure != nil {
		return
	}
	unit := "bits"
	if n == 1 {
		unit = "bit"
	}
	r.fail(ErrTruncated, p, field, r.pos, fmt.Sprintf("needs %d %s, with %d left", n, unit, r.end-r.pos))
}
