package lte

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

const maxPagingRecords = 16

// Paging is what a Paging message tells every UE in the cell (§6.2.2).
type Paging struct {
	SystemInfoModification bool `json:"systemInfoModification"`
	ETWS                   bool `json:"etws-Indication"`
	CMAS                   bool `json:"cmas-Indication"`
}

// Append appends a whole PCCH message that pages no UE by name.
func (p Paging) Append(dst []byte) []byte {
	w := uper.NewWriter(dst)
	w.Flags(false) // c1
	w.Flags(
		false, // pagingRecordList
		p.SystemInfoModification,
		p.ETWS,
		p.CMAS, // nonCriticalExtension, which leads to cmas-Indication
	)
	if p.CMAS {
		w.Flags(false, true) // Paging-v890-IEs: only nonCriticalExtension
		w.Flags(true, false) // Paging-v920-IEs: only cmas-Indication
	}
	message, _ := w.Bytes() // flags cannot fail
	return message
}

// ParsePaging reads a PCCH message.
func ParsePaging(message []byte) (Paging, error) {
	r := uper.NewReader(message)
	expectChoice(r, "PCCH-MessageType", 1, 0, "c1")

	var p Paging
	hasRecords := r.Present("pagingRecordList")
	p.SystemInfoModification = r.Present("systemInfoModification")
	p.ETWS = r.Present("etws-Indication")
	hasExtension := r.Present("nonCriticalExtension")

	if hasRecords {
		for i := range r.Length("pagingRecordList", 1, maxPagingRecords) {
			r.Item("pagingRecordList", i, skipPagingRecord)
		}
	}
	if hasExtension {
		p.CMAS = uper.Read(r, "nonCriticalExtension", readCMASIndication)
	}

	if err := r.Err(); err != nil {
		return Paging{}, fmt.Errorf("LTE Paging: %w", err)
	}
	return p, nil
}

// readCMASIndication reads Paging-v890-IEs, and the first bit of the Paging-v920-IEs in it.
func readCMASIndication(r *uper.Reader) bool {
	hasLateExtension := r.Present("lateNonCriticalExtension")
	hasExtension := r.Present("nonCriticalExtension")

	r.SkipIf(hasLateExtension, "lateNonCriticalExtension", uper.OctetString)
	if !hasExtension {
		return false
	}
	return r.Present("nonCriticalExtension.cmas-Indication")
}

func skipPagingRecord(r *uper.Reader) {
	const (
		bySTMSI = iota
		byIMSI
		rootIdentities
	)

	extended := r.Extended()
	switch r.Index("ue-Identity", rootIdentities) {
	case bySTMSI:
		r.Skip("ue-Identity.s-TMSI", sTMSI)
	case byIMSI:
		r.Skip("ue-Identity.imsi", imsi)
	default: // an identity of a later release, as an open type
		r.Skip("ue-Identity", uper.OctetString)
	}
	r.Flag("cn-Domain")
	r.SkipAdditions(extended)
}
