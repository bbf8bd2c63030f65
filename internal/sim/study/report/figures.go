package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/nrcast/nrcast/internal/sim/study"
	"github.com/nrcast/nrcast/internal/text/terminal"
)

// figureSection plots the figures of a subject, or those of the whole run, against a varied key.
func (r *Report) figureSection(heading string, subject study.Subject, ofRun bool) Section {
	section := Section{Heading: heading}
	if r.layout.across == noAxis {
		return section
	}
	if r.study.Seeds > 1 {
		section.Caption = "A mark is the median of the seeds, and its bar goes from the least to the most."
	}
	for _, figure := range r.study.Figures(subject) {
		if figure.IsOfRun() != ofRun {
			continue
		}
		f := newFigurePlot(r.layout, subject, figure)
		if spread, isConstant := f.constant(); isConstant {
			section.Constants = append(section.Constants, figure.Label()+": "+figure.Cell(spread).String())
			continue
		}
		for _, p := range r.layout.panels(r.layout.across, r.layout.lines) {
			section.Plots = append(section.Plots, f.draw(p))
		}
	}
	return section
}

// A figurePlot has what the panels of one figure share.
type figurePlot struct {
	layout
	figure  *study.Figure
	subject string
	scale   study.Scale
	spreads map[*study.Variant]study.Spread
	// top is the last number on the axis, and never the height above it of a time that never came, or zero.
	top, never float64
}

func newFigurePlot(l layout, subject study.Subject, figure *study.Figure) *figurePlot {
	f := &figurePlot{layout: l, figure: figure, scale: l.Axes[l.across].Scale()}
	if !figure.IsOfRun() {
		f.subject = subject.Name()
	}
	f.spreads = make(map[*study.Variant]study.Spread)
	most := figure.Allowed
	hasNever := false
	for _, v := range l.Variants {
		if spread := v.Spread(subject, figure); spread.Exists() {
			f.spreads[v] = spread
			most = max(most, greatestFinite(spread))
			hasNever = hasNever || math.IsInf(spread.Most, 1)
		}
	}
	f.top = roundUp(most)
	if hasNever {
		f.never = 1.15 * f.top
	}
	return f
}

// constant reports whether every variant has the same spread.
func (f *figurePlot) constant() (study.Spread, bool) {
	first := f.spreads[f.Variants[0]]
	differs := func(v *study.Variant) bool {
		spread, exists := f.spreads[v]
		return !exists || spread != first
	}
	return first, !slices.ContainsFunc(f.Variants, differs)
}

func (f *figurePlot) draw(p panel) Plot {
	c := newChart(title(f.subject, p.title), study.Printable(f.scale.Heading), f.figure.Label())
	f.startLegend(c, f.lines)
	lines := make([][]*study.Variant, 1)
	if f.lines != noAxis {
		lines = make([][]*study.Variant, len(f.Axes[f.lines].Levels))
	}
	for _, v := range p.variants {
		if _, exists := f.spreads[v]; exists {
			level, _ := f.levelOn(f.lines, v)
			lines[level] = append(lines[level], v)
		}
	}
	for level, variants := range lines {
		f.addLine(c, variants, styleOf(level))
	}

	f.setAxes(c)
	if f.figure.Allowed > 0 {
		limit := style{colour: grey, dashes: styleOf(2).dashes}.line(
			plotter.XYs{{X: c.X.Min, Y: f.figure.Allowed}, {X: c.X.Max, Y: f.figure.Allowed}})
		c.Add(limit)
		c.addToLegend("0.1 mile, the US limit", limit)
	}
	description := f.figure.Label() + " against " + f.scale.Heading + ". " + p.title
	return c.render(f.figure.Column+" "+c.Title.Text, description)
}

// x puts names at whole numbers, and there the marks of different lines side by side.
func (f *figurePlot) x(v *study.Variant) float64 {
	level := v.Levels[f.across]
	switch {
	case f.scale.Values != nil:
		return f.scale.Values[level]
	case f.lines == noAxis:
		return float64(level)
	}
	share := (float64(v.Levels[f.lines]) + 0.5) / float64(len(f.Axes[f.lines].Levels))
	return float64(level) + (share-0.5)/2
}

func (f *figurePlot) addLine(c *chart, variants []*study.Variant, s style) {
	if len(variants) == 0 {
		return
	}
	slices.SortFunc(variants, func(a, b *study.Variant) int { return cmp.Compare(f.x(a), f.x(b)) })
	highest := max(f.top, f.never)
	var medians plotter.XYs
	joined := []plotter.XYs{nil} // a time that never came breaks the line
	for _, v := range variants {
		spread := f.spreads[v]
		median := plotter.XY{X: f.x(v), Y: min(spread.Median, highest)}
		medians = append(medians, median)
		if math.IsInf(spread.Median, 1) {
			joined = append(joined, nil)
		} else {
			joined[len(joined)-1] = append(joined[len(joined)-1], median)
		}
		if spread.Least < spread.Most {
			bar := plotter.XYs{{X: median.X, Y: spread.Least}, {X: median.X, Y: min(spread.Most, highest)}}
			c.Add(style{colour: s.colour}.thinLine(bar))
		}
	}

	marks := s.marks(medians, 2.4)
	keys := []plot.Thumbnailer{marks}
	if f.scale.Values != nil {
		for _, points := range joined {
			c.Add(s.line(points))
		}
		keys = append(keys, s.line(nil))
	}
	c.Add(marks)
	_, label := f.levelOn(f.lines, variants[0])
	c.addToLegend(label, keys...)
}

func (f *figurePlot) setAxes(c *chart) {
	ticks := roundTicks(0, f.top)
	if f.never > 0 {
		ticks = append(ticks, plot.Tick{Value: f.never, Label: "never"})
	}
	setRange(&c.Y, -0.03*f.top, 1.03*max(f.top, f.never), ticks)

	if f.scale.Values == nil {
		f.setNames(c)
		return
	}
	const wideRatio = 50
	least := slices.Min(f.scale.Values)
	most := slices.Max(f.scale.Values)
	if least > 0 && most > wideRatio*least {
		setLogRange(&c.X, least/1.3, 1.3*most)
		return
	}
	room := cmp.Or(0.04*(most-least), 1)
	setRange(&c.X, least-room, most+room, ticksOfValues(f.scale.Values, least-room, most+room))
}

// ticksOfValues puts a tick at each value, unless two would be too close to read.
func ticksOfValues(values []float64, least, most float64) plot.ConstantTicks {
	var ticks plot.ConstantTicks
	for i, value := range slices.Sorted(slices.Values(values)) {
		if i > 0 && value-ticks[i-1].Value < (most-least)/12 {
			return roundTicks(least, most)
		}
		ticks = append(ticks, tickAt(value))
	}
	return ticks
}

// setNames breaks a name that is too long for its place into two lines.
func (f *figurePlot) setNames(c *chart) {
	const runesAcross = 48
	levels := f.Axes[f.across].Levels
	room := max(4, runesAcross/len(levels))
	var ticks plot.ConstantTicks
	for i, level := range levels {
		label := []rune(terminal.Shorten(study.Printable(level.Label), 2*room-1))
		if len(label) > room {
			label = slices.Insert(label, room, '\n')
		}
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: strings.TrimSpace(string(label))})
	}
	setRange(&c.X, -0.5, float64(len(levels))-0.5, ticks)
}
