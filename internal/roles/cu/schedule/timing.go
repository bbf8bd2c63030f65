package schedule

import (
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// Timing is what a cell's SIB1 says of how long a broadcast takes.
type Timing struct {
	PagingCycle rrc.Frames
	// Window is the length of an SI window.
	Window time.Duration
	// SIB6, SIB7 and SIB8 are the periodicities of their SI messages, or zero where SIB1 lists none.
	SIB6, SIB7, SIB8 rrc.Frames
}

// SlowestTiming is safe for any cell, and so for one whose SIB1 is not known.
func SlowestTiming() Timing {
	return Timing{PagingCycle: 256, Window: 1280 * time.Millisecond, SIB6: 512, SIB7: 512, SIB8: 512}
}

// TimingOf reads the timing from a SIB1.
func TimingOf(sib1 *rrc.SIB1) Timing {
	if sib1.ServingCell == nil {
		return SlowestTiming()
	}
	timing := Timing{PagingCycle: sib1.ServingCell.PCCH.DefaultPagingCycle}
	if sib1.Scheduling == nil {
		return timing
	}

	timing.Window = max(sib1.ServingCell.SubcarrierSpacing, clock).Duration(sib1.Scheduling.WindowLength)
	periodicities := make(map[rrc.SIBType]rrc.Frames)
	for _, message := range sib1.Scheduling.Messages {
		for _, sib := range message.SIBs {
			periodicities[sib.Type] = message.Periodicity
		}
	}
	timing.SIB6 = periodicities[rrc.TypeSIB6]
	timing.SIB7 = periodicities[rrc.TypeSIB7]
	timing.SIB8 = periodicities[rrc.TypeSIB8]
	return timing
}
