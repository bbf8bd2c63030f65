package check

import (
	"time"

	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// A schedule is what a SIB1 of NR or LTE says about broadcasts.
type schedule struct {
	sibs []scheduledSIB
	// spacing is zero, and paging nil, without servingCellConfigCommon. LTE has its paging in SIB2.
	spacing     rrc.SubcarrierSpacing
	paging      *rrc.PCCHConfig
	tagValidity time.Duration

	noPagingSearchSpace, noOtherSISearchSpace bool
}

// A scheduledSIB is a SIB's entry in SIB1, with the SI message that it is mapped to.
type scheduledSIB struct {
	Type rrc.SIBType `json:"sib"`
	// Position is the place of the message's SI window, from 1.
	Position        int        `json:"position"`
	Periodicity     rrc.Frames `json:"si-Periodicity"`
	WindowLength    rrc.Slot   `json:"si-WindowLength"`
	NotBroadcasting bool       `json:"notBroadcasting,omitzero"`

	valueTag rrc.Optional[int]
}

func parseSchedule(channel rrc.Channel, payload []byte) (*schedule, error) {
	if channel == rrc.ChannelLTESIB1 {
		sib1, err := lte.ParseSIB1(payload)
		if err != nil {
			return nil, err
		}
		return lteSchedule(&sib1), nil
	}
	sib1, err := rrc.ParseSIB1(payload)
	if err != nil {
		return nil, err
	}
	return nrSchedule(&sib1), nil
}

func nrSchedule(sib1 *rrc.SIB1) *schedule {
	s := new(schedule)
	if serving := sib1.ServingCell; serving != nil {
		s.spacing = serving.SubcarrierSpacing
		s.paging = &serving.PCCH
		s.noPagingSearchSpace = serving.NoPagingSearchSpace
		s.noOtherSISearchSpace = serving.NoOtherSISearchSpace
	}
	if sib1.Scheduling == nil {
		return s
	}

	s.tagValidity = sib1.Scheduling.PWSValidityTime.Duration()
	add := func(sib rrc.SIBTypeInfo, position int, periodicity rrc.Frames, notBroadcasting bool) {
		s.sibs = append(s.sibs, scheduledSIB{
			Type:            sib.Type,
			Position:        position,
			Periodicity:     periodicity,
			WindowLength:    sib1.Scheduling.WindowLength,
			NotBroadcasting: notBroadcasting,
			valueTag:        sib.ValueTag,
		})
	}
	for i, message := range sib1.Scheduling.Messages {
		for _, sib := range message.SIBs {
			add(sib, i+1, message.Periodicity, message.NotBroadcasting)
		}
	}
	if sib1.SchedulingV1700 == nil {
		return s
	}
	for _, message := range sib1.SchedulingV1700.Messages {
		for _, sib := range message.SIBs {
			if sib.Positioning == nil {
				add(sib.SIBTypeInfo, message.WindowPosition, message.Periodicity, message.NotBroadcasting)
			}
		}
	}
	return s
}

func lteSchedule(sib1 *lte.SIB1) *schedule {
	s := &schedule{spacing: lte.SubcarrierSpacing}
	for i, message := range sib1.Messages {
		types := message.SIBs
		if i == 0 {
			// SIB2 is in the first message without being listed (TS 36.331 §5.2.1.1).
			types = append([]rrc.SIBType{lte.TypeSIB2}, types...)
		}
		for _, t := range types {
			s.sibs = append(s.sibs, scheduledSIB{
				Type:         t,
				Position:     i + 1,
				Periodicity:  message.Periodicity,
				WindowLength: sib1.WindowLength,
			})
		}
	}
	return s
}

// find returns nil if SIB1 does not list the type.
func (s *schedule) find(t rrc.SIBType) *scheduledSIB {
	for i := range s.sibs {
		if s.sibs[i].Type == t {
			return &s.sibs[i]
		}
	}
	return nil
}

// typeIn returns the SIB that does the job of SIB6, SIB7 or SIB8 in a technology.
func typeIn(rat rrc.RAT, role rrc.SIBType) rrc.SIBType {
	if rat == rrc.EUTRA {
		return lte.FromNR(role)
	}
	return role
}

// modulo is the mod of the specifications, which is never negative.
func modulo(slot, period rrc.Slot) rrc.Slot { return (slot%period + period) % period }
