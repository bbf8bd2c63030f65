package study

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcast/nrcast/internal/sim/scenario"
)

const metresPerKilometre = 1000

// A Figure is one number of a run's summary.
type Figure struct {
	// Column is its name in a CSV file, and in that of its plot.
	Column string
	// Title is its name in a plot. A figure without one is only in the CSV file.
	Title string
	// heading is its name in the table, which has room for the main figures only.
	heading string
	Unit    string
	// Allowed is the most that US rules allow, if they have a limit.
	Allowed float64
	isCount bool

	// One of these gives the value: NaN if there is none, and infinity for a time that never came.
	ofAlert   func(*scenario.AlertFigures) float64
	ofSession func(*scenario.SessionFigures) float64
	ofPhones  func(*scenario.PhoneFigures) float64
}

var figures = slices.Concat(reachFigures, laterFigures(), falseAlarmFigures, sessionFigures, phoneFigures)

var reachFigures = []*Figure{
	{Column: "inside", ofAlert: func(a *scenario.AlertFigures) float64 { return float64(a.Inside) }},
	{Column: "reached", ofAlert: func(a *scenario.AlertFigures) float64 { return float64(a.Reached) }},
	{
		Column: "reachedPercent", Title: "Phones reached", heading: "reached", Unit: "%",
		ofAlert: func(a *scenario.AlertFigures) float64 { return percent(a.Reached, a.Inside) },
	},
	{
		Column: "secondsTo50", Title: "Time to alert 50%", heading: "to 50%", Unit: "s",
		ofAlert: func(a *scenario.AlertFigures) float64 { return timeTo(a.To50, a.Inside) },
	},
	{
		Column: "secondsTo95", Title: "Time to alert 95%", heading: "to 95%", Unit: "s",
		ofAlert: func(a *scenario.AlertFigures) float64 { return timeTo(a.To95, a.Inside) },
	},
	{
		Column: "secondsTo100", Title: "Time to alert 100%", heading: "to 100%", Unit: "s",
		ofAlert: func(a *scenario.AlertFigures) float64 { return timeTo(a.To100, a.Inside) },
	},
}

// laterFigures returns the reachFigures of the phones that came in later.
func laterFigures() []*Figure {
	var later []*Figure
	for _, f := range reachFigures {
		copied := *f
		copied.Column = "later" + strings.ToUpper(f.Column[:1]) + f.Column[1:]
		copied.ofAlert = func(a *scenario.AlertFigures) float64 {
			return f.ofAlert(&scenario.AlertFigures{Reach: a.Later})
		}
		if f.Title != "" {
			copied.Title = f.Title + ", from entry"
			copied.heading = "later " + f.heading
		}
		later = append(later, &copied)
	}
	return later
}

var falseAlarmFigures = []*Figure{
	{
		Column: "shownOutside", Title: "False alarms", heading: "false alarms", isCount: true,
		ofAlert: func(a *scenario.AlertFigures) float64 { return float64(a.Outside) },
	},
	{
		Column: "furthestOutsideKm", Title: "Furthest false alarm", heading: "furthest", Unit: "km",
		Allowed: float64(scenario.AllowedOvershoot) / metresPerKilometre,
		ofAlert: func(a *scenario.AlertFigures) float64 { return float64(a.FurthestOutside) / metresPerKilometre },
	},
}

var sessionFigures = []*Figure{
	{Column: "wanted", ofSession: func(s *scenario.SessionFigures) float64 { return float64(s.Wanted) }},
	{
		Column: "received", Title: "Phones that receive it", heading: "receivers", isCount: true,
		ofSession: func(s *scenario.SessionFigures) float64 { return float64(s.Received) },
	},
	{
		Column: "secondsPerPhone", Title: "Time of reception", heading: "received for", Unit: "s",
		ofSession: func(s *scenario.SessionFigures) float64 { return s.Seconds },
	},
}

var phoneFigures = []*Figure{
	{Column: "phones", ofPhones: func(p *scenario.PhoneFigures) float64 { return float64(p.Phones) }},
	{
		Column: "uncovered", Title: "Phones left without a cell", isCount: true,
		ofPhones: func(p *scenario.PhoneFigures) float64 { return float64(p.Uncovered) },
	},
	{
		Column: "siReadsPerPhone", Title: "SI reads per phone", heading: "SI reads",
		ofPhones: func(p *scenario.PhoneFigures) float64 { return p.SIReads },
	},
	{
		Column: "sib1ReadsPerPhone", Title: "SIB1 reads per phone",
		ofPhones: func(p *scenario.PhoneFigures) float64 { return p.SIB1Reads },
	},
	{
		Column: "mcchReadsPerPhone", Title: "MCCH reads per phone", heading: "MCCH reads",
		ofPhones: func(p *scenario.PhoneFigures) float64 { return p.MCCHReads },
	},
	{
		Column: "sparedReadsPerPhone", Title: "Readings spared per phone",
		ofPhones: func(p *scenario.PhoneFigures) float64 { return p.SparedReads },
	},
}

// percent is NaN for none of none.
func percent(part, whole int) float64 { return 100 * float64(part) / float64(whole) }

func timeTo(seconds *float64, inside int) float64 {
	switch {
	case inside == 0:
		return math.NaN()
	case seconds == nil:
		return math.Inf(1)
	}
	return *seconds
}

// IsOfRun reports whether the figure is the same for every subject.
func (f *Figure) IsOfRun() bool { return f.ofPhones != nil }

func (f *Figure) valueIn(r row) float64 {
	switch {
	case f.IsOfRun():
		return f.ofPhones(&r.phones)
	case f.ofAlert != nil && r.alert != nil:
		return f.ofAlert(r.alert)
	case f.ofSession != nil && r.session != nil:
		return f.ofSession(r.session)
	}
	return math.NaN()
}

// Label returns the title with the unit.
func (f *Figure) Label() string { return withUnit(f.Title, f.Unit) }

// format gives a value about three digits.
func (f *Figure) format(value float64) string {
	decimals := 2
	switch {
	case math.IsNaN(value):
		return "-"
	case math.IsInf(value, 1):
		return "never"
	case f.isCount || value == 0:
		decimals = -1
	case f.Unit == "%":
		const slack = 1e-9
		value = math.Floor(10*value+slack) / 10 // rounded down, so that 100 means all
		decimals = -1
	case value >= 100:
		decimals = 0
	case value >= 10:
		decimals = 1
	case value < 0.1:
		decimals = 3
	}
	return strconv.FormatFloat(value, 'f', decimals, 64)
}

// Figures returns those that have a title, and say something about any of the subjects.
// A share of 0% does, and any other figure that is always zero does not.
func (s *Study) Figures(subjects ...Subject) []*Figure {
	saysSomething := func(f *Figure) bool {
		for _, v := range s.Variants {
			for _, subject := range subjects {
				if spread := v.Spread(subject, f); spread.Most > 0 || (spread.Exists() && f.Unit == "%") {
					return true
				}
			}
		}
		return false
	}
	return slices.DeleteFunc(slices.Clone(figures), func(f *Figure) bool { return f.Title == "" || !saysSomething(f) })
}
