// Package timetable works out, as a phone does, when a cell sends its SI messages and its
// paging. Everything that listens to a cell uses it. The sender has a reckoning of its own
// in sibbuilder, so that the two check each other.
package timetable

import (
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// A Timetable has the SI messages of a SIB1's scheduling lists, in their order.
type Timetable []Message

// A Message is an SI message, and the window in which it is sent.
type Message struct {
	// Position is the place of its window, from 1.
	Position    int
	Periodicity rrc.Frames
	// WindowLength is 0 if SIB1 has no si-SchedulingInfo to give one. The window then never opens.
	WindowLength    rrc.Slot
	NotBroadcasting bool
	// SIBs leaves out positioning SIBs, which have no SIB type. A message that
	// has no others still takes its window (TS 38.331 §5.2.2.3.2).
	SIBs []rrc.SIBTypeInfo
}

// OfNR reads schedulingInfoList and schedulingInfoList2. The windows of posSchedulingInfoList
// come after those of the first list, and so move none of these (TS 38.331 §5.2.2.3.2).
func OfNR(sib1 *rrc.SIB1) Timetable {
	var table Timetable
	var windowLength rrc.Slot
	if sib1.Scheduling != nil {
		windowLength = sib1.Scheduling.WindowLength
		for i, info := range sib1.Scheduling.Messages {
			table = append(table, Message{
				Position:        i + 1,
				Periodicity:     info.Periodicity,
				WindowLength:    windowLength,
				NotBroadcasting: info.NotBroadcasting,
				SIBs:            info.SIBs,
			})
		}
	}
	if sib1.SchedulingV1700 == nil {
		return table
	}

	for _, info := range sib1.SchedulingV1700.Messages {
		message := Message{
			Position:        info.WindowPosition,
			Periodicity:     info.Periodicity,
			WindowLength:    windowLength,
			NotBroadcasting: info.NotBroadcasting,
		}
		for _, sib := range info.SIBs {
			if sib.Positioning == nil {
				message.SIBs = append(message.SIBs, sib.SIBTypeInfo)
			}
		}
		table = append(table, message)
	}
	return table
}

// OfLTE reads schedulingInfoList. SIB2 is in the first message without being listed (TS 36.331 §5.2.1.1).
func OfLTE(sib1 *lte.SIB1) Timetable {
	var table Timetable
	for i, info := range sib1.Messages {
		message := Message{Position: i + 1, Periodicity: info.Periodicity, WindowLength: sib1.WindowLength}
		if i == 0 {
			message.SIBs = append(message.SIBs, rrc.SIBTypeInfo{Type: lte.TypeSIB2})
		}
		for _, sib := range info.SIBs {
			message.SIBs = append(message.SIBs, rrc.SIBTypeInfo{Type: sib})
		}
		table = append(table, message)
	}
	return table
}

// Find returns the message that carries a SIB, and the SIB's entry. The message is nil if there is none.
func (t Timetable) Find(sib rrc.SIBType) (*Message, rrc.SIBTypeInfo) {
	for i := range t {
		for _, info := range t[i].SIBs {
			if info.Type == sib {
				return &t[i], info
			}
		}
	}
	return nil, rrc.SIBTypeInfo{}
}

// Offset returns x = (n − 1) × w, the slots from the start of the message's period to its window. With
// N slots in a frame, that is slot x mod N of the frames with SFN mod T = floor(x/N) (TS 38.331 §5.2.2.3.2).
func (m *Message) Offset() rrc.Slot { return rrc.Slot(m.Position-1) * m.WindowLength }

// HasWindow reports whether the message's window ever opens.
func (m *Message) HasWindow(scs rrc.SubcarrierSpacing) bool {
	return m.WindowLength > 0 && m.Offset() < scs.SlotsIn(m.Periodicity)
}

// WindowAround returns the start of the message's window, if now is in one.
func (m *Message) WindowAround(now rrc.Slot, scs rrc.SubcarrierSpacing) (start rrc.Slot, open bool) {
	if !m.HasWindow(scs) {
		return 0, false
	}
	since := Modulo(now-m.Offset(), scs.SlotsIn(m.Periodicity))
	return now - since, since < m.WindowLength
}

// Modulo is the mod of the specifications. Unlike %, it is never negative.
func Modulo(slot, period rrc.Slot) rrc.Slot {
	remainder := slot % period
	if remainder < 0 {
		return remainder + period
	}
	return remainder
}
