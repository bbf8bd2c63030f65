package lte

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// Paging is the indications of a Paging message (§6.2.2).
type Paging struct {
	SystemInfoModification bool `json:"systemInfoModification"`
	ETWS                   bool `json:"etws-Indication"`
	CMAS                   bool `json:"cmas-Indication"`
}

// Append appends a whole PCCH message that pages no UE by name.
func (p Paging) Append(dst []byte) []byte {
	w := uper.NewWriter(dst)
	w.Flags(false, false, p.SystemInfoModification, p.ETWS, p.CMAS) // c1, pagingRecordList, …, nonCriticalExtension
	if p.CMAS {
		w.Flags(false, true) // Paging-v890-IEs
		w.Flags(true, false) // Paging-v920-IEs
	}
	message, _ := w.Bytes() // flags cannot fail
	return message
}

// ParsePaging reads a PCCH message.
func ParsePaging(message []byte) (Paging, error) {
	r := uper.NewReader(message)
	expect(r, 1, 0)
	hasRecords := r.Flag()
	p := Paging{SystemInfoModification: r.Flag(), ETWS: r.Flag()}
	extended := r.Flag()
	if hasRecords {
		for range r.Int(1, 16) {
			skipPagingRecord(r)
		}
	}
	if extended {
		late, hasV920 := r.Flag(), r.Flag()
		r.SkipIf(late, uper.OctetString)
		p.CMAS = hasV920 && r.Flag()
	}
	if err := r.Err(); err != nil {
		return Paging{}, fmt.Errorf("LTE Paging: %w", err)
	}
	return p, nil
}

func skipPagingRecord(r *uper.Reader) {
	identities := []uper.Layout{uper.BitString(40), uper.List(6, 21, integer(0, 9)), uper.OctetString} // S-TMSI, IMSI, later kinds
	extended := r.Flag()
	r.Skip(identities[min(r.Index(2), 2)], boolean)
	r.Additions(extended)
}
