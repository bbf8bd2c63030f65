package f1ap

import (
	"bytes"
	"errors"

	"github.com/nrcast/nrcast/internal/asn1/aper"
)

// A TransactionID tells apart the procedures that one end has under way (§9.3.1.23).
// An answer has that of its request.
type TransactionID uint8

// ErrNoTransaction reports a PDU in which no transaction id can be found.
var ErrNoTransaction = errors.New("the F1AP PDU has no transaction id")

func (id *TransactionID) code(c *aper.Codec) { aper.ExtensibleInteger(c, id, 0, 255) }

func (id *TransactionID) ie() aper.IE { return aper.Mandatory(idTransactionID, Reject, id.code) }

// TransactionOf returns the transaction id of a PDU of any procedure, and decodes no other IE.
// Most UE-associated PDUs have none, and neither has a PDU that cannot be taken apart.
//
// Deprecated: Only nrcast's own gNB-CU needs it. Use [Parse] and [Marshal].
func TransactionOf(pdu []byte) (TransactionID, bool) {
	index, ok := findTransaction(pdu)
	if !ok {
		return 0, false
	}
	return TransactionID(pdu[index]), true
}

// WithTransaction returns a copy of a PDU of any procedure that differs only in its transaction id.
//
// Deprecated: Only nrcast's own gNB-CU needs it. Use [Parse] and [Marshal].
func WithTransaction(pdu []byte, id TransactionID) ([]byte, error) {
	index, ok := findTransaction(pdu)
	if !ok {
		return nil, ErrNoTransaction
	}
	rewritten := bytes.Clone(pdu)
	rewritten[index] = byte(id)
	return rewritten, nil
}

// findTransaction returns the index of the octet that is the transaction id.
func findTransaction(pdu []byte) (index int, ok bool) {
	// The IE's value has two octets: the padded extension bit, and the number.
	octets := f1apPDU.Locate(pdu, idTransactionID)
	if len(octets) != 2 || pdu[octets[0]] != 0 {
		return 0, false
	}
	return octets[1], true
}
