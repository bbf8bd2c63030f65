package console

import (
	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/internal/timetable"
	"github.com/nrcast/nrcast/rrc"
)

// A schedule is what a SIB1 says. Like a phone, the console knows it from the bytes alone.
type schedule struct {
	WindowLength    rrc.Slot         `json:"windowLength,omitzero"`
	PWSValidityTime rrc.ValidityTime `json:"pwsValidityTime,omitzero"`
	PagingCycle     rrc.Frames       `json:"pagingCycle,omitzero"`

	messages timetable.Timetable
	paging   *windows // nil unless SIB1 places the paging occasions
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
		return schedule{WindowLength: sib1.LTESIB1.WindowLength, messages: timetable.OfLTE(sib1.LTESIB1)}
	}
	return nrSchedule(sib1.SIB1, scs)
}

func nrSchedule(sib1 *rrc.SIB1, scs rrc.SubcarrierSpacing) schedule {
	s := schedule{messages: timetable.OfNR(sib1)}
	if sib1.ServingCell != nil {
		s.PagingCycle = sib1.ServingCell.PCCH.DefaultPagingCycle
		s.paging = pagingOccasions(&sib1.ServingCell.PCCH, scs)
	}
	if sib1.Scheduling != nil {
		s.WindowLength = sib1.Scheduling.WindowLength
		s.PWSValidityTime = sib1.Scheduling.PWSValidityTime
	}
	return s
}

func (s *schedule) lists(sib rrc.SIBType) bool {
	message, _ := s.messages.Find(sib)
	return message != nil
}

func windowsOf(m timetable.Message, scs rrc.SubcarrierSpacing) *windows {
	return &windows{Period: scs.SlotsIn(m.Periodicity), Starts: []rrc.Slot{m.Offset()}, Length: m.WindowLength}
}

func pagingOccasions(pcch *rrc.PCCHConfig, scs rrc.SubcarrierSpacing) *windows {
	return &windows{Period: scs.SlotsIn(pcch.FrameSpacing), Starts: timetable.PagingOccasions(pcch, scs), Length: 1}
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
