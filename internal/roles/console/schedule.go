package console

import (
	"slices"

	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// A schedule is what a SIB1 says. Like a phone, the console knows it from the bytes alone.
type schedule struct {
	WindowLength    rrc.Slot         `json:"windowLength,omitzero"`
	PWSValidityTime rrc.ValidityTime `json:"pwsValidityTime,omitzero"`
	PagingCycle     rrc.Frames       `json:"pagingCycle,omitzero"`

	messages []siMessage
	paging   *windows // nil unless SIB1 places the paging occasions
}

// An siMessage is an entry of a scheduling list.
type siMessage struct {
	position        int // of its SI window, from 1
	periodicity     rrc.Frames
	notBroadcasting bool
	sibs            []rrc.SIBTypeInfo
}

// Windows begin at each of Starts, and again every Period. All count slots from a start of SFN 0.
type windows struct {
	Period rrc.Slot   `json:"period"`
	Starts []rrc.Slot `json:"starts"`
	Length rrc.Slot   `json:"length"`
}

// scheduleOf reads a SIB1, which is nil until the cell has sent one.
func scheduleOf(sib1 *message, scs rrc.SubcarrierSpacing) schedule {
	switch {
	case sib1 == nil:
		return schedule{}
	case sib1.LTESIB1 != nil:
		return lteSchedule(sib1.LTESIB1)
	}
	return nrSchedule(sib1.SIB1, scs)
}

func nrSchedule(sib1 *rrc.SIB1, scs rrc.SubcarrierSpacing) schedule {
	var s schedule
	if sib1.ServingCell != nil {
		s.PagingCycle = sib1.ServingCell.PCCH.DefaultPagingCycle
		s.paging = pagingOccasions(&sib1.ServingCell.PCCH, scs)
	}
	if sib1.Scheduling == nil {
		return s
	}

	s.WindowLength = sib1.Scheduling.WindowLength
	s.PWSValidityTime = sib1.Scheduling.PWSValidityTime
	for i, info := range sib1.Scheduling.Messages {
		s.messages = append(s.messages, siMessage{i + 1, info.Periodicity, info.NotBroadcasting, info.SIBs})
	}
	if sib1.SchedulingV1700 == nil {
		return s
	}
	for _, info := range sib1.SchedulingV1700.Messages {
		var sibs []rrc.SIBTypeInfo
		for _, sib := range info.SIBs {
			sibs = append(sibs, sib.SIBTypeInfo)
		}
		s.messages = append(s.messages, siMessage{info.WindowPosition, info.Periodicity, info.NotBroadcasting, sibs})
	}
	return s
}

func lteSchedule(sib1 *lte.SIB1) schedule {
	const sib2 rrc.SIBType = 2 // is in the first message, without being listed (TS 36.331 §5.2.1.1)
	s := schedule{WindowLength: sib1.WindowLength}
	for i, info := range sib1.Messages {
		message := siMessage{position: i + 1, periodicity: info.Periodicity}
		if i == 0 {
			message.sibs = append(message.sibs, rrc.SIBTypeInfo{Type: sib2})
		}
		for _, sib := range info.SIBs {
			message.sibs = append(message.sibs, rrc.SIBTypeInfo{Type: sib})
		}
		s.messages = append(s.messages, message)
	}
	return s
}

func (s *schedule) lists(sib rrc.SIBType) bool {
	isIt := func(info rrc.SIBTypeInfo) bool { return info.Type == sib }
	return slices.ContainsFunc(s.messages, func(m siMessage) bool { return slices.ContainsFunc(m.sibs, isIt) })
}

// windowsOf follows TS 38.331 §5.2.2.3.2.
func (s *schedule) windowsOf(m siMessage, scs rrc.SubcarrierSpacing) *windows {
	start := rrc.Slot(m.position-1) * s.WindowLength
	return &windows{Period: scs.SlotsIn(m.periodicity), Starts: []rrc.Slot{start}, Length: s.WindowLength}
}

// pagingOccasions returns those of all UEs together (TS 38.304 §7.1), with one monitoring occasion in each slot.
func pagingOccasions(pcch *rrc.PCCHConfig, scs rrc.SubcarrierSpacing) *windows {
	occasions := &windows{Period: scs.SlotsIn(pcch.FrameSpacing), Length: 1}
	pagingFrame := scs.SlotsIn(pcch.FrameSpacing - pcch.FrameOffset)
	for i := range pcch.Ns {
		slot := rrc.Slot(i)
		if i < len(pcch.FirstOccasions) {
			slot = rrc.Slot(pcch.FirstOccasions[i])
		}
		occasions.Starts = append(occasions.Starts, (pagingFrame+slot)%occasions.Period)
	}
	return occasions
}

// mcchWindows follows TS 38.331 §5.9.1.2.
func mcchWindows(mcch *rrc.MCCHConfig, scs rrc.SubcarrierSpacing) *windows {
	start := scs.SlotsIn(mcch.Offset) + mcch.WindowStartSlot
	length := max(1, mcch.WindowDuration)
	return &windows{Period: scs.SlotsIn(mcch.RepetitionPeriod), Starts: []rrc.Slot{start}, Length: length}
}

// currentSIB returns a SIB as it was last sent, or nil unless SIB1 still lists it.
func (c *cell) currentSIB(s *schedule, sib rrc.SIBType) *describe.SIB {
	latest := c.latest[laneOf(sib)]
	if latest == nil || !s.lists(sib) {
		return nil
	}
	return &latest.SIBs[0]
}
