package sibbuilder

import (
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// A notice is what a cell says at its paging occasions.
type notice uint8

const (
	etwsNotice notice = 1 << iota
	cmasNotice
	changeNotice
	notices
)

// Every notice is encoded once, so that paging does not allocate.
var shortMessages, pagingMessages = func() (nr, eutra [notices][]byte) {
	for n := range notices {
		var message rrc.ShortMessage
		if n&(etwsNotice|cmasNotice) != 0 {
			message |= rrc.ETWSAndCMASIndication
		}
		if n&changeNotice != 0 {
			message |= rrc.SystemInfoModification
		}
		nr[n] = []byte{byte(message)}
		eutra[n] = lte.Paging{ETWS: n&etwsNotice != 0, CMAS: n&cmasNotice != 0, SystemInfoModification: n&changeNotice != 0}.Append(nil)
	}
	return nr, eutra
}()

// A radio is the channels and the SIB1 timing of one technology.
type radio struct {
	sib1, si, paging rrc.Channel
	notices          *[notices][]byte
	sib1Period       rrc.Frames
	sib1Slot         rrc.Slot
}

var radios = [...]radio{
	rrc.NR:    {rrc.ChannelSIB1, rrc.ChannelSI, rrc.ChannelShortMessage, &shortMessages, rrc.SIB1Period, 0},
	rrc.EUTRA: {rrc.ChannelLTESIB1, rrc.ChannelLTESI, rrc.ChannelLTEPaging, &pagingMessages, lte.SIB1Period, lte.SIB1Subframe},
}

func (c *Config) radio() *radio { return &radios[c.Cell.RAT] }
