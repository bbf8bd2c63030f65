package scenario

import (
	"iter"
	"slices"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A Result is a run that has ended. It holds on to every phone, and its Summary alone does not.
type Result struct {
	*Summary
	run *run
}

// An Outcome is what an alert has meant to one phone. Its times count from the start of the run.
type Outcome struct {
	Group string
	// Number counts from 1 in the group.
	Number int
	Model  ue.Model
	// Position is where it showed the alert, or else where it entered the area, or else where it ended.
	Position geo.Point

	// Entered is when it was first in the area while the alert was live. That is when the
	// alert went on the air, unless it CameLater.
	Entered   rrc.Optional[time.Duration]
	CameLater bool
	// Alerted is when it first showed any part of the alert.
	Alerted rrc.Optional[time.Duration]
	// FalseAlarm means that it showed any part while it was outside the area.
	FalseAlarm bool

	// Reads are those of the whole run, for all alerts.
	Reads
}

// Reads counts the messages that a phone has decoded, and the readings of a warning SIB that a value tag has spared it.
type Reads struct{ SI, SIB1, MCCH, Spared int }

// TimeToAlert counts from the entry. It is zero for a phone that had shown the alert before
// that, and absent for one that never entered or never showed it.
func (o *Outcome) TimeToAlert() rrc.Optional[time.Duration] {
	if !o.Entered.Present || !o.Alerted.Present {
		return rrc.Optional[time.Duration]{}
	}
	return rrc.Some(max(0, o.Alerted.Value-o.Entered.Value))
}

// Outcomes yields those of all phones, group by group, for one of the summary's Alerts.
func (r *Result) Outcomes(alert string) iter.Seq[Outcome] {
	return func(yield func(Outcome) bool) {
		i := slices.IndexFunc(r.run.deliveries, func(d *delivery) bool { return d.name == alert })
		if i < 0 {
			return
		}
		for _, p := range r.run.phones {
			if !yield(r.run.deliveries[i].outcome(p)) {
				return
			}
		}
	}
}

func (a *audience) outcome(p *phone) Outcome {
	o := Outcome{Group: p.group.name, Number: p.number, Model: p.model(), Position: p.position, Reads: p.reads()}
	if entered := a.entered[p.index]; entered != never {
		o.Entered = rrc.Some(entered)
		o.CameLater = !a.inside[p.index]
		o.Position = p.positionAt(entered)
	}
	if shown := a.shown[p.index]; len(shown) > 0 {
		o.Alerted = rrc.Some(shown[0].at)
		o.FalseAlarm = slices.ContainsFunc(shown, func(s showing) bool { return s.isOutside })
		o.Position = p.positionAt(shown[0].at)
	}
	return o
}

// A Cell is the ground that a cell covers, for a map.
type Cell struct {
	ID rrc.CellIdentity
	geo.Circle
	// IsMapped marks ground that the CBC names in place of the beams that pass over it.
	IsMapped bool
}

// Cells returns those that have a fixed position, which a beam has not.
func (r *Result) Cells() []Cell {
	var cells []Cell
	for i, c := range slices.Concat(r.run.cells, r.run.mapped) {
		if !c.isBeam && !c.isEverywhere {
			cells = append(cells, Cell{ID: c.cgi.Cell, Circle: c.disc.circle, IsMapped: i >= len(r.run.cells)})
		}
	}
	return cells
}
