package fakedu

import (
	"bytes"
	"slices"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/rrc"
)

const framesPerSecond = 100

func (d *DU) writeReplaceAsStandard(request *f1ap.WriteReplaceWarningRequest) f1ap.Message {
	if !request.Key.Present { // §8.5.1.4
		return &f1ap.ErrorIndication{Transaction: request.Transaction, Cause: f1ap.SemanticError}
	}
	response := d.writeReplace(request)
	if response.Completed == nil {
		return &f1ap.ErrorIndication{Transaction: request.Transaction, Cause: f1ap.CellNotAvailable}
	}
	if d.config.Terse {
		response.Completed = nil
	}
	return response
}

func (d *DU) writeReplace(request *f1ap.WriteReplaceWarningRequest) *f1ap.WriteReplaceWarningResponse {
	response := &f1ap.WriteReplaceWarningResponse{Transaction: request.Transaction, DedicatedSI: d.config.Unreached}
	var messages [][]byte
	for _, segment := range request.Segments {
		message, err := d.siMessage(segment, request.SIBType)
		if err != nil {
			return response
		}
		messages = append(messages, message)
	}

	for _, c := range d.cellsOf(request.Cells) {
		if !c.isOnAir() || c.refusing || !slices.Contains(c.SIBs, request.SIBType) {
			continue
		}
		w := &warning{
			sib:       request.SIBType,
			key:       request.Key,
			messages:  messages,
			period:    rrc.Frames(request.PeriodSeconds * framesPerSecond),
			remaining: int(request.Broadcasts),
		}
		if c.kind != Standard {
			c.takeAsOCUDU(w)
		} else if !c.takeAsStandard(w) {
			continue
		}
		response.Completed = append(response.Completed, c.CGI)
	}
	return response
}

func (c *cell) takeAsOCUDU(w *warning) {
	i := slices.IndexFunc(c.warnings, func(old *warning) bool { return old.sib == w.sib })
	if i < 0 {
		c.warnings = append(c.warnings, w)
		return
	}
	w.until = c.warnings[i].until
	c.warnings[i] = w
}

// takeAsStandard follows TS 38.473 §8.5.1.2, and reports whether the cell broadcasts the warning.
func (c *cell) takeAsStandard(w *warning) bool {
	w.endless = w.remaining == 0 && w.period > 0 && w.sib == rrc.TypeSIB8
	if !c.fits(w.messages) || !w.hasBroadcastsLeft() {
		return false
	}
	isDuplicate := func(old *warning) bool { return old.key == w.key && old.sib == w.sib }
	if slices.ContainsFunc(c.warnings, isDuplicate) {
		return true
	}

	if w.sib != rrc.TypeSIB8 {
		c.warnings = slices.DeleteFunc(c.warnings, func(old *warning) bool { return old.sib == w.sib })
	}
	c.warnings = append(c.warnings, w)
	return true
}

// cancel follows TS 38.473 §8.5.2.2.
func (d *DU) cancel(request *f1ap.PWSCancelRequest) *f1ap.PWSCancelResponse {
	response := &f1ap.PWSCancelResponse{Transaction: request.Transaction}
	isMeant := func(w *warning) bool { return request.All || (w.key.Present && w.key == request.Key) }

	for _, c := range d.cellsOf(request.Cells) {
		i := slices.IndexFunc(c.warnings, isMeant)
		if i < 0 || c.refusing {
			continue
		}
		cancelled := f1ap.CellBroadcasts{CGI: c.CGI}
		if !request.All && !d.config.Terse {
			cancelled.Broadcasts = c.warnings[i].begun
		}
		response.Cancelled = append(response.Cancelled, cancelled)
		c.warnings = slices.DeleteFunc(c.warnings, isMeant)
	}
	return response
}

// siMessage puts a bare SIB into a BCCH message.
func (d *DU) siMessage(bare []byte, t rrc.SIBType) ([]byte, error) {
	if d.config.Kind == Standard || len(bare) == 0 {
		return wrap(bare, t, d.config.Profile)
	}

	// OCUDU's types end before the extension. It copies the bit that announces one, and no more.
	const (
		extensionBit    = 0x80 // in the first octet of the SIB
		sibBitInMessage = 14
	)
	root := bytes.Clone(bare)
	root[0] &^= extensionBit
	message, err := wrap(root, t, rrc.Standard)
	if err != nil {
		return nil, err
	}
	message[sibBitInMessage/8] |= (bare[0] & extensionBit) >> (sibBitInMessage % 8)
	return message, nil
}

func wrap(bare []byte, t rrc.SIBType, profile rrc.Profile) ([]byte, error) {
	sib, err := rrc.ParseBareSIB(bare, t, profile)
	if err != nil {
		return nil, err
	}
	return rrc.SystemInformation{SIBs: []rrc.SIB{sib}}.Append(nil, profile)
}
