package scenario

import (
	"math"
	"slices"
	"sort"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// AllowedOvershoot is how far beyond its area an alert may show in the US: 0.1 mile, by 47 CFR §10.450(a).
const AllowedOvershoot geo.Metres = 160.9344

// A Summary has the figures of a run.
type Summary struct {
	Seconds float64     `json:"seconds"`
	Profile rrc.Profile `json:"profile"`
	Seed    uint64      `json:"seed"`
	PhoneFigures
	// Groups, here and in each alert and session, has every group in the order of the file.
	Groups []GroupSummary `json:"groups"`

	Alerts   []AlertSummary   `json:"alerts,omitzero"`
	Sessions []SessionSummary `json:"sessions,omitzero"`
	Refusals []string         `json:"refusals,omitzero"`
	Verdicts []Verdict        `json:"expectations"`
}

// A GroupSummary has the figures of one entry of phones.
type GroupSummary struct {
	Name string `json:"name"`
	PhoneFigures
}

// PhoneFigures says what a run has cost some phones.
type PhoneFigures struct {
	Phones int `json:"phones"`
	// Uncovered counts the phones that have no cell at the end.
	Uncovered int `json:"uncovered"`
	// These are the means of their [Reads].
	SIReads     float64 `json:"siReadsPerPhone"`
	SIB1Reads   float64 `json:"sib1ReadsPerPhone"`
	MCCHReads   float64 `json:"mcchReadsPerPhone"`
	SparedReads float64 `json:"sparedReadsPerPhone"`
}

// An AlertSummary has the figures of an alert, for all phones and for each group.
type AlertSummary struct {
	Name string `json:"name"`
	AlertFigures
	Groups []GroupAlert `json:"groups"`
	// Area has its shapes, or else the circles of the cells that it names. It is empty for an alert to everywhere.
	Area []geo.Shape `json:"-"`
}

// A GroupAlert has the figures of an alert for one group.
type GroupAlert struct {
	Name string `json:"name"`
	AlertFigures
}

// AlertFigures says which of some phones an alert has reached, and when.
type AlertFigures struct {
	// Reach is of the phones that were in the area when it went on the air.
	Reach
	// Later is of those that came in while it was live, each timed from its entry.
	Later Reach `json:"later"`
	// Outside counts the phones that showed it while they were outside the area.
	Outside int `json:"shownOutside"`
	// FurthestOutside is how far from the area any of them did so, to the metre.
	FurthestOutside geo.Metres `json:"furthestOutsideMetres"`
}

// A Reach says how many phones in an area have shown its alert, and how soon.
type Reach struct {
	Inside  int `json:"inside"`
	Reached int `json:"reached"`
	// These are the seconds until so many percent of Inside had shown it, or nil if they never had.
	To50  *float64 `json:"secondsTo50"`
	To95  *float64 `json:"secondsTo95"`
	To100 *float64 `json:"secondsTo100"`
}

// A SessionSummary has the figures of an MBS session, for all phones and for each group.
type SessionSummary struct {
	TMGI rrc.TMGI `json:"tmgi"`
	SessionFigures
	Groups []GroupSession `json:"groups"`
}

// A GroupSession has the figures of an MBS session for one group.
type GroupSession struct {
	Name string `json:"name"`
	SessionFigures
}

// SessionFigures says how an MBS session was received by those of some phones that want it.
type SessionFigures struct {
	Wanted   int `json:"wanted"`
	Received int `json:"received"`
	// Seconds is the mean time of reception among Received.
	Seconds float64 `json:"secondsPerPhone"`
}

// Failed returns the expectations that were not met.
func (s *Summary) Failed() []Verdict {
	return slices.DeleteFunc(slices.Clone(s.Verdicts), func(v Verdict) bool { return v.Met })
}

// seconds divides once, so that a time prints with no more digits than it has.
func seconds(d time.Duration) float64 { return float64(d) / float64(time.Second) }

func (r *run) summarize() *Summary {
	s := &Summary{
		Seconds:      seconds(r.duration),
		Profile:      r.profile,
		Seed:         r.Options.Seed.Value,
		PhoneFigures: phoneFigures(r.phones),
		Refusals:     r.refusals,
		Verdicts:     r.verdicts,
	}
	for i := range r.groups {
		g := &r.groups[i]
		s.Groups = append(s.Groups, GroupSummary{Name: g.name, PhoneFigures: phoneFigures(r.members[g])})
	}
	for _, d := range r.deliveries {
		if len(d.warnings) > 0 {
			s.Alerts = append(s.Alerts, r.summarizeAlert(d))
		}
	}
	for i, t := range r.steps {
		if t.mbs != nil && !startsSession(r.steps[:i], t.mbs.TMGI) {
			s.Sessions = append(s.Sessions, r.summarizeSession(t.mbs.TMGI))
		}
	}
	return s
}

func phoneFigures(phones []*phone) PhoneFigures {
	f := PhoneFigures{Phones: len(phones)}
	var total Reads
	for _, p := range phones {
		reads := p.reads()
		total.SI += reads.SI
		total.SIB1 += reads.SIB1
		total.MCCH += reads.MCCH
		total.Spared += reads.Spared
		if p.cell == nil {
			f.Uncovered++
		}
	}
	mean := func(sum int) float64 { return float64(sum) / float64(max(1, len(phones))) }
	f.SIReads = mean(total.SI)
	f.SIB1Reads = mean(total.SIB1)
	f.MCCHReads = mean(total.MCCH)
	f.SparedReads = mean(total.Spared)
	return f
}

func (r *run) summarizeAlert(d *delivery) AlertSummary {
	s := AlertSummary{Name: d.name, AlertFigures: d.figures(r.phones), Area: r.areaOf(d.message)}
	for i := range r.groups {
		g := &r.groups[i]
		figures := d.figures(r.members[g])
		figures.FurthestOutside = d.furthestFrom(s.Area, r.members[g])
		s.FurthestOutside = max(s.FurthestOutside, figures.FurthestOutside)
		s.Groups = append(s.Groups, GroupAlert{Name: g.name, AlertFigures: figures})
	}
	return s
}

// figures leaves out FurthestOutside.
func (a *audience) figures(phones []*phone) AlertFigures {
	var f AlertFigures
	var atStart, later tally
	for _, p := range phones {
		o := a.outcome(p)
		switch {
		case o.CameLater:
			later.add(o.TimeToAlert())
		case o.Entered.Present:
			atStart.add(o.TimeToAlert())
		}
		if o.FalseAlarm {
			f.Outside++
		}
	}
	f.Reach = atStart.reach()
	f.Later = later.reach()
	return f
}

// A tally counts phones, and keeps the time to alert of those that have one.
type tally struct {
	phones int
	delays []time.Duration
}

func (t *tally) add(delay rrc.Optional[time.Duration]) {
	t.phones++
	if delay.Present {
		t.delays = append(t.delays, delay.Value)
	}
}

func (t *tally) reach() Reach {
	slices.Sort(t.delays)
	timeTo := func(percent int) *float64 {
		needed := (t.phones*percent + 99) / 100
		if needed == 0 || needed > len(t.delays) {
			return nil
		}
		return new(seconds(t.delays[needed-1]))
	}
	return Reach{Inside: t.phones, Reached: len(t.delays), To50: timeTo(50), To95: timeTo(95), To100: timeTo(100)}
}

// furthestFrom returns the greatest distance from the area at which any of the phones has shown the alert.
func (a *audience) furthestFrom(area []geo.Shape, phones []*phone) geo.Metres {
	if len(area) == 0 {
		return 0
	}
	var furthest geo.Metres
	for _, p := range phones {
		for _, s := range a.shown[p.index] {
			if s.isOutside {
				furthest = radiusToReach(area, p.positionAt(s.at), furthest)
			}
		}
	}
	return furthest
}

// radiusToReach returns the least radius, in whole metres from least on, at which a circle touches the area.
func radiusToReach(area []geo.Shape, centre geo.Point, least geo.Metres) geo.Metres {
	reaches := func(metres int) bool {
		return slices.ContainsFunc(area, geo.Circle{Centre: centre, Radius: least + geo.Metres(metres)}.Touches)
	}
	if reaches(0) {
		return least // as for nearly every phone of a crowd
	}
	return least + geo.Metres(sort.Search(int(math.Ceil(math.Pi*earthRadius)), reaches))
}

func (r *run) summarizeSession(tmgi rrc.TMGI) SessionSummary {
	s := SessionSummary{TMGI: tmgi, SessionFigures: r.sessionFigures(tmgi, r.phones)}
	for i := range r.groups {
		g := &r.groups[i]
		s.Groups = append(s.Groups, GroupSession{Name: g.name, SessionFigures: r.sessionFigures(tmgi, r.members[g])})
	}
	return s
}

func (r *run) sessionFigures(tmgi rrc.TMGI, phones []*phone) SessionFigures {
	var f SessionFigures
	for _, p := range phones {
		if slices.Contains(p.group.services, tmgi) {
			f.Wanted++
		}
		if b := p.bearers[tmgi]; b != nil {
			f.Received++
			f.Seconds += seconds(b.total(r.duration))
		}
	}
	f.Seconds /= float64(max(1, f.Received))
	return f
}
