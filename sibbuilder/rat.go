package sibbuilder

import (
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// ratParameters is the channels and the SIB1 timing of one radio access technology.
type ratParameters struct {
	sib1Channel, siChannel, pagingChannel rrc.Channel

	pagingPayloads *pagingPayloads
	sib1Period     rrc.Frames
	sib1Slot       rrc.Slot // within that period
}

var rats = [...]ratParameters{
	rrc.NR: {
		sib1Channel:    rrc.ChannelSIB1,
		siChannel:      rrc.ChannelSI,
		pagingChannel:  rrc.ChannelShortMessage,
		pagingPayloads: encodePagingPayloads(encodeShortMessage),
		sib1Period:     rrc.SIB1Period,
	},
	rrc.EUTRA: {
		sib1Channel:    rrc.ChannelLTESIB1,
		siChannel:      rrc.ChannelLTESI,
		pagingChannel:  rrc.ChannelLTEPaging,
		pagingPayloads: encodePagingPayloads(encodeLTEPaging),
		sib1Period:     lte.SIB1Period,
		sib1Slot:       lte.SIB1Subframe,
	},
}

func (c *Config) rat() *ratParameters { return &rats[c.Cell.RAT] }

func (c *Config) isLTE() bool { return c.Cell.RAT == rrc.EUTRA }

// maxSIBits returns the largest SI message that the cell's technology allows.
func (c *Config) maxSIBits() int {
	if c.isLTE() {
		return lte.MaxSIBits
	}
	return rrc.MaxSIBits
}
