package pws

import (
	"errors"
	"fmt"

	"github.com/nrcast/nrcast/rrc"
)

// A notificationKind tells apart the two notifications that a warning can have.
type notificationKind int

const (
	primaryNotification notificationKind = iota // SIB6
	textNotification                            // SIB7, the secondary notification, or SIB8
	notificationKinds
)

// A preparedWarning is a request that is encoded for all the cells of one format.
// Each of its notifications may be refused without harm to the other.
type preparedWarning [notificationKinds]preparedNotification

// A preparedNotification is ready for a cell to start, or has been refused.
type preparedNotification struct {
	sib      rrc.SIBType // zero if the request has no such notification
	messages [][]byte    // nil if it is refused
	reason   error       // why it is refused, or what it leaves out
}

func (p preparedNotification) requested() bool { return p.sib != 0 }

func (p preparedNotification) refused() bool { return p.messages == nil }

// failed reports whether the notification was meant to be broadcast and cannot be.
// A text that is missing or never due is refused too, but a primary notification
// is complete without it.
func (p preparedNotification) failed() bool {
	return p.refused() && !errors.Is(p.reason, ErrNeverDue) && !errors.Is(p.reason, ErrNoContents)
}

// An encoding is all that decides the messages of a cell. Its format has been resolved.
type encoding struct {
	format Format
	du     rrc.Optional[DU]
}

// preparedWarnings lets the cells that are alike share the messages of one request.
type preparedWarnings map[encoding]preparedWarning

func (p preparedWarnings) of(cell *Cell, request *WriteReplace) preparedWarning {
	form := encoding{format: cell.config.Format, du: cell.config.DU}
	prepared, found := p[form]
	if !found {
		prepared = form.prepare(request)
		p[form] = prepared
	}
	return prepared
}

// prepare encodes a request for the cells of this encoding.
func (form encoding) prepare(request *WriteReplace) preparedWarning {
	if form.du.Present {
		return form.du.Value.prepare(form.format, request)
	}
	e := encoder{format: form.format, request: request}
	return e.prepare()
}

func (e *encoder) prepare() preparedWarning {
	request := e.request
	var prepared preparedWarning
	if request.WarningType.Present {
		prepared[primaryNotification] = e.preparePrimary()
	}
	if request.needsText() {
		prepared[textNotification] = e.prepareText()
	}
	return prepared
}

func (e *encoder) preparePrimary() preparedNotification {
	message, err := e.encodePrimary(new(Buffer))
	if err != nil {
		return preparedNotification{sib: rrc.TypeSIB6, reason: err}
	}

	leftOut := e.leftOut(rrc.TypeSIB6)
	if errors.Is(leftOut, ErrTooLarge) {
		// An event can afford to say by how much.
		tooLarge := e.checkSize(rrc.SIB6Size(len(e.request.Coordinates)))
		leftOut = fmt.Errorf("%w: %w", ErrAreaLeftOut, tooLarge)
	}
	return preparedNotification{sib: rrc.TypeSIB6, messages: [][]byte{message}, reason: leftOut}
}

func (e *encoder) prepareText() preparedNotification {
	sib := e.request.textSIB()
	if err := e.request.checkText(); err != nil {
		return preparedNotification{sib: sib, reason: err}
	}
	if err := e.request.checkRepetition(); err != nil {
		return preparedNotification{sib: sib, reason: err}
	}
	messages, err := e.encodeText(new(Buffer))
	if err != nil {
		return preparedNotification{sib: sib, reason: err}
	}
	return preparedNotification{sib: sib, messages: messages, reason: e.leftOut(sib)}
}
