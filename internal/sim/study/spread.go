package study

import (
	"math"
	"slices"
)

// A Spread is a figure over the seeds of a variant. A time that never came is infinite.
// All three are NaN if no run has the figure.
type Spread struct{ Least, Median, Most float64 }

func spreadOf(values []float64) Spread {
	values = slices.DeleteFunc(values, math.IsNaN)
	if len(values) == 0 {
		return Spread{Least: math.NaN(), Median: math.NaN(), Most: math.NaN()}
	}
	slices.Sort(values)
	last := len(values) - 1
	return Spread{Least: values[0], Median: (values[last/2] + values[(last+1)/2]) / 2, Most: values[last]}
}

// Exists reports whether any run has the figure.
func (s Spread) Exists() bool { return !math.IsNaN(s.Median) }

// Spread returns a figure of all phones over the variant's seeds.
func (v *Variant) Spread(subject Subject, figure *Figure) Spread {
	var values []float64
	for _, run := range v.Runs {
		for _, r := range rowsOf(run.Summary) {
			if r.isTotal && (r.subject == subject || figure.IsOfRun()) {
				values = append(values, figure.valueIn(r))
				break
			}
		}
	}
	return spreadOf(values)
}
