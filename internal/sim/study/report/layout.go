package report

import (
	"slices"

	"github.com/nrcast/nrcast/internal/sim/study"
)

// noAxis stands for an axis that a study has too few to fill.
const noAxis = -1

// A layout says what each axis of a study becomes in its plots. Any further axis makes more plots.
type layout struct {
	*study.Study
	// across is the first axis of numbers, or else the first. It runs along the bottom of a figure's plot.
	across int
	// lines is the first other axis. Each of its levels is a line.
	lines int
}

func newLayout(s *study.Study) layout {
	l := layout{Study: s, across: noAxis, lines: noAxis}
	if len(s.Axes) > 0 {
		l.across = max(0, slices.IndexFunc(s.Axes, func(a study.Axis) bool { return a.Scale().Values != nil }))
	}
	switch {
	case l.across > 0:
		l.lines = 0
	case len(s.Axes) > 1:
		l.lines = 1
	}
	return l
}

// A panel has the variants of one plot, which differ only on some axes.
type panel struct {
	// title names their levels on the other axes.
	title    string
	variants []*study.Variant
}

func (l layout) panels(axes ...int) []panel {
	var panels []panel
	for _, v := range l.Variants {
		title := l.Describe(v, axes...)
		i := slices.IndexFunc(panels, func(p panel) bool { return p.title == title })
		if i < 0 {
			i = len(panels)
			panels = append(panels, panel{title: title})
		}
		panels[i].variants = append(panels[i].variants, v)
	}
	return panels
}

// levelOn returns a variant's level on an axis, and the label of that level.
func (l layout) levelOn(axis int, v *study.Variant) (int, string) {
	if axis == noAxis {
		return 0, ""
	}
	return v.Levels[axis], l.Axes[axis].Levels[v.Levels[axis]].Label
}

// startLegend names the key whose values the lines are. Cases speak for themselves.
func (l layout) startLegend(c *chart, axis int) {
	if axis != noAxis && l.Axes[axis].Key != nil {
		c.addToLegend(l.Axes[axis].Name + ":")
	}
}

// isAtAnEnd reports whether a variant has the first or the last value on each axis of numbers.
func (l layout) isAtAnEnd(v *study.Variant) bool {
	for i, level := range v.Levels {
		if level > 0 && level < len(l.Axes[i].Scale().Values)-1 {
			return false
		}
	}
	return true
}
