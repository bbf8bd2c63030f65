package schedule

import (
	"cmp"
	"time"

	"github.com/nrcast/nrcast/internal/ocudu"
	"github.com/nrcast/nrcast/internal/timetable"
	"github.com/nrcast/nrcast/rrc"
)

// The limits of TS 38.331 for PagingCycle, si-Periodicity and si-WindowLength at 15 kHz.
const (
	longestPagingCycle  rrc.Frames = 256
	shortestPeriodicity rrc.Frames = 8
	longestPeriodicity  rrc.Frames = 512
	longestWindow                  = 1280 * time.Millisecond
)

// Timing is what is known of how a cell of OCUDU's DU broadcasts, and how long that takes.
type Timing struct {
	ocudu.DU
	PagingCycle rrc.Frames
	// Window is the length of an SI window.
	Window time.Duration
	// Periodicities has those of SIB6, SIB7 and SIB8.
	Periodicities [3]Periodicity
}

// A Periodicity is that of an SI message. Its bounds differ if it is not known.
type Periodicity struct{ Least, Most rrc.Frames }

// IsKnown reports whether SIB1 or the configuration gives the periodicity.
func (p Periodicity) IsKnown() bool { return p.Least == p.Most }

// TimingOf reads a cell's timing from its SIB1, which may be nil. A warning SIB that SIB1 does not list gets the
// configured periodicity. If that is zero too, every periodicity is allowed for.
func TimingOf(sib1 *rrc.SIB1, configured rrc.Frames) Timing {
	unlisted := Periodicity{
		Least: cmp.Or(configured, shortestPeriodicity),
		Most:  cmp.Or(configured, longestPeriodicity),
	}
	timing := Timing{
		DU:            ocudu.DUOf(nil),
		PagingCycle:   longestPagingCycle,
		Window:        min(longestWindow, unlisted.Most.Duration()),
		Periodicities: [3]Periodicity{unlisted, unlisted, unlisted},
	}
	if sib1 == nil || sib1.ServingCell == nil {
		return timing
	}
	timing.PagingCycle = sib1.ServingCell.PCCH.DefaultPagingCycle
	if sib1.Scheduling == nil {
		return timing
	}

	timing.Window = max(sib1.ServingCell.SubcarrierSpacing, clock).Duration(sib1.Scheduling.WindowLength)
	var listed []rrc.SIBType
	for _, message := range timetable.OfNR(sib1) {
		for _, sib := range message.SIBs {
			listed = append(listed, sib.Type)
			if sib.Type.IsWarning() {
				timing.Periodicities[sib.Type-rrc.TypeSIB6] = Periodicity{message.Periodicity, message.Periodicity}
			}
		}
	}
	timing.DU = ocudu.DUOf(listed)
	return timing
}
