package study

import (
	"math"
	"slices"

	"github.com/nrcast/nrcast/internal/sim/scenario"
)

// curveSteps is into how many equal shares a curve divides the phones.
const curveSteps = 200

// An Audience is the phones that were in an alert's area when it went on the air, or those that came in later.
type Audience struct {
	Alert     string
	CameLater bool
}

// A curve has the seconds until each further share of an audience had shown the alert, or infinity for never.
type curve [curveSteps]float64

func curvesOf(result *scenario.Result) map[Audience]curve {
	times := make(map[Audience][]float64)
	for _, alert := range result.Alerts {
		for o := range result.Outcomes(alert.Name) {
			if !o.Entered.Present {
				continue
			}
			seconds := math.Inf(1)
			if delay := o.TimeToAlert(); delay.Present {
				seconds = delay.Value.Seconds()
			}
			audience := Audience{Alert: alert.Name, CameLater: o.CameLater}
			times[audience] = append(times[audience], seconds)
		}
	}

	curves := make(map[Audience]curve)
	for audience, seconds := range times {
		slices.Sort(seconds)
		var c curve
		for step := range c {
			needed := (len(seconds)*(step+1) + curveSteps - 1) / curveSteps
			c[step] = seconds[needed-1]
		}
		curves[audience] = c
	}
	return curves
}

// Curve divides an audience into equal shares, and returns the seconds until each further one had shown
// the alert. It is nil if no run has the audience.
func (v *Variant) Curve(audience Audience) []Spread {
	var steps [curveSteps][]float64
	for _, run := range v.Runs {
		c, found := run.curves[audience]
		if !found {
			continue
		}
		for step, seconds := range c {
			steps[step] = append(steps[step], seconds)
		}
	}
	if steps[0] == nil {
		return nil
	}
	var spreads []Spread
	for _, seconds := range steps {
		spreads = append(spreads, spreadOf(seconds))
	}
	return spreads
}
