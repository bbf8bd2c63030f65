package sibbuilder

import (
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// indications is the set of things that a cell announces at a paging occasion: in
// the Short Message in NR, and in the Paging message in LTE.
type indications uint8

const (
	etwsIndication indications = 1 << iota
	cmasIndication
	systemInfoModification

	indicationSets // how many different sets there are
)

// pagingPayloads has every set of indications encoded, so that paging does not allocate.
type pagingPayloads [indicationSets][]byte

func encodePagingPayloads(encode func(indications) []byte) *pagingPayloads {
	var payloads pagingPayloads
	for set := range indicationSets {
		payloads[set] = encode(set)
	}
	return &payloads
}

// encodeShortMessage follows TS 38.331 §6.5, where ETWS and CMAS share one bit.
func encodeShortMessage(set indications) []byte {
	var message rrc.ShortMessage
	if set&(etwsIndication|cmasIndication) != 0 {
		message |= rrc.ETWSAndCMASIndication
	}
	if set&systemInfoModification != 0 {
		message |= rrc.SystemInfoModification
	}
	return []byte{byte(message)}
}

func encodeLTEPaging(set indications) []byte {
	message := lte.Paging{
		ETWS:                   set&etwsIndication != 0,
		CMAS:                   set&cmasIndication != 0,
		SystemInfoModification: set&systemInfoModification != 0,
	}
	return message.Append(nil)
}

// nextPagingOccasion returns the first paging occasion, of any UE, at or after from
// (TS 38.304 §7.1). The cell has one PDCCH monitoring occasion in each slot.
func (c *Config) nextPagingOccasion(from rrc.Slot) rrc.Slot {
	next := never
	for i := range c.PCCH.Ns {
		slotInPagingFrame := rrc.Slot(i)
		if i < len(c.PCCH.FirstOccasions) {
			slotInPagingFrame = rrc.Slot(c.PCCH.FirstOccasions[i])
		}
		occasions := recurrence{
			offset: slotInPagingFrame - c.slots(c.PCCH.FrameOffset),
			period: c.slots(c.PCCH.FrameSpacing),
		}
		next = min(next, occasions.next(from))
	}
	return next
}
