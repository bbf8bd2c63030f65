package report

import (
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/nrcast/nrcast/internal/sim/study"
)

// A timeAxis is the same in all plots of an audience, so that they can be compared.
type timeAxis struct {
	start, end float64
	isLog      bool
}

func (r *Report) curveSection(audience study.Audience) Section {
	section := Section{
		Heading: "Phones alerted to " + study.Printable(audience.Alert) + " over time",
		Caption: "Of the phones that were in the area when the alert went on the air.",
	}
	name := "alerted"
	xLabel := "Time since the alert went on the air (s)"
	if audience.CameLater {
		section.Heading += ", from their entry"
		section.Caption = "Of the phones that came into the area while the alert was live."
		name = "laterAlerted"
		xLabel = "Time since the phone entered the area (s)"
	}
	if r.study.Seeds > 1 {
		section.Caption += " A line is the median of the seeds, and its band goes from the fastest to the slowest."
	}

	curves := make(map[*study.Variant][]study.Spread)
	for _, v := range r.study.Variants {
		if curve := v.Curve(audience); curve != nil {
			curves[v] = curve
		}
	}
	if len(curves) == 0 {
		return section
	}
	axis := newTimeAxis(curves)
	lines := r.layout.lines
	if lines == noAxis {
		lines = r.layout.across
	}
	for _, p := range r.layout.panels(lines) {
		c := newChart(title(audience.Alert, p.title), xLabel, "Phones alerted (%)")
		r.layout.startLegend(c, lines)
		for _, v := range p.variants {
			level, label := r.layout.levelOn(lines, v)
			axis.addCurve(c, curves[v], styleOf(level), label)
		}
		axis.apply(c)
		section.Plots = append(section.Plots, c.render(name+" "+c.Title.Text, section.Heading+". "+p.title))
	}
	return section
}

// newTimeAxis is logarithmic where a long tail would press the rise of a curve against the left edge.
func newTimeAxis(curves map[*study.Variant][]study.Spread) timeAxis {
	const longTail = 30
	last := 0.0
	firstHalf := math.Inf(1)
	for _, curve := range curves {
		firstHalf = min(firstHalf, curve[len(curve)/2].Median)
		for _, step := range curve {
			last = max(last, greatestFinite(step))
		}
	}
	if firstHalf > 0 && last > longTail*firstHalf {
		return timeAxis{start: math.Pow(10, math.Floor(math.Log10(firstHalf/2))), end: 1.3 * last, isLog: true}
	}
	return timeAxis{end: roundUp(1.02 * last)}
}

// greatestFinite is zero if there is none.
func greatestFinite(s study.Spread) float64 {
	for _, value := range []float64{s.Most, s.Median, s.Least} {
		if value < math.Inf(1) {
			return value
		}
	}
	return 0
}

func (a timeAxis) apply(c *chart) {
	setRange(&c.Y, 0, 102, roundTicks(0, 100))
	if a.isLog {
		setLogRange(&c.X, a.start, a.end)
	} else {
		setRange(&c.X, 0, a.end, roundTicks(0, a.end))
	}
}

func (a timeAxis) addCurve(c *chart, curve []study.Spread, s style, label string) {
	if curve == nil {
		return
	}
	fastest := a.staircase(curve, func(s study.Spread) float64 { return s.Least })
	slowest := a.staircase(curve, func(s study.Spread) float64 { return s.Most })
	slices.Reverse(slowest)
	line := s.line(a.staircase(curve, func(s study.Spread) float64 { return s.Median }))
	c.Add(s.band(append(fastest, slowest...)), line)
	c.addToLegend(label, line)
}

// staircase rises by one share at each time, and stays level from the last that came.
func (a timeAxis) staircase(curve []study.Spread, timeOf func(study.Spread) float64) plotter.XYs {
	points := plotter.XYs{{X: a.start}}
	for i, step := range curve {
		at := max(a.start, timeOf(step))
		if math.IsInf(at, 1) {
			break
		}
		if before := points[len(points)-1]; at > before.X || i == 0 {
			points = append(points, plotter.XY{X: at, Y: before.Y}, plotter.XY{X: at})
		}
		points[len(points)-1].Y = 100 * float64(i+1) / float64(len(curve))
	}
	return append(points, plotter.XY{X: a.end, Y: points[len(points)-1].Y})
}
