package check

import (
	"time"

	"github.com/nrcast/nrcast/internal/timetable"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// A schedule is what a SIB1 of NR or LTE says about broadcasts.
type schedule struct {
	messages timetable.Timetable
	// spacing is zero, and paging nil, without servingCellConfigCommon. LTE has its paging in SIB2.
	spacing     rrc.SubcarrierSpacing
	paging      *rrc.PCCHConfig
	tagValidity time.Duration

	noPagingSearchSpace, noOtherSISearchSpace bool
}

// A scheduledSIB is a SIB's entry in SIB1, with the SI message that it is mapped to.
type scheduledSIB struct {
	*timetable.Message
	valueTag rrc.Optional[int]
}

func parseSchedule(channel rrc.Channel, payload []byte) (*schedule, error) {
	if channel == rrc.ChannelLTESIB1 {
		sib1, err := lte.ParseSIB1(payload)
		if err != nil {
			return nil, err
		}
		return &schedule{messages: timetable.OfLTE(&sib1), spacing: lte.SubcarrierSpacing}, nil
	}
	sib1, err := rrc.ParseSIB1(payload)
	if err != nil {
		return nil, err
	}
	return nrSchedule(&sib1), nil
}

func nrSchedule(sib1 *rrc.SIB1) *schedule {
	s := &schedule{messages: timetable.OfNR(sib1)}
	if serving := sib1.ServingCell; serving != nil {
		s.spacing = serving.SubcarrierSpacing
		s.paging = &serving.PCCH
		s.noPagingSearchSpace = serving.NoPagingSearchSpace
		s.noOtherSISearchSpace = serving.NoOtherSISearchSpace
	}
	if sib1.Scheduling != nil {
		s.tagValidity = sib1.Scheduling.PWSValidityTime.Duration()
	}
	return s
}

// find returns nil if SIB1 does not list the type.
func (s *schedule) find(t rrc.SIBType) *scheduledSIB {
	message, info := s.messages.Find(t)
	if message == nil {
		return nil
	}
	return &scheduledSIB{Message: message, valueTag: info.ValueTag}
}

// typeIn returns the SIB that does the job of SIB6, SIB7 or SIB8 in a technology.
func typeIn(rat rrc.RAT, role rrc.SIBType) rrc.SIBType {
	if rat == rrc.EUTRA {
		return lte.FromNR(role)
	}
	return role
}
