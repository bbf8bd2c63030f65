package report

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

func tickAt(value float64) plot.Tick {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 10, 64), 64) // 3 × 0.1 is not 0.3
	return plot.Tick{Value: value, Label: strconv.FormatFloat(rounded, 'f', -1, 64)}
}

// roundStep returns the least of 1, 2 or 5 times a power of ten that parts a length into at most six.
func roundStep(length float64) float64 {
	const mostSteps = 6
	power := math.Pow(10, math.Floor(math.Log10(length/mostSteps)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power*mostSteps >= length {
			return factor * power
		}
	}
	return 10 * power
}

// roundTicks returns those of round values from least to most.
func roundTicks(least, most float64) plot.ConstantTicks {
	step := roundStep(most - least)
	var ticks plot.ConstantTicks
	for n := int(math.Ceil(least / step)); float64(n)*step <= most+step/1000; n++ {
		ticks = append(ticks, tickAt(float64(n)*step))
	}
	return ticks
}

// setRange has to follow the adding of data, which widens an axis.
func setRange(axis *plot.Axis, least, most float64, ticks plot.ConstantTicks) {
	axis.Min = least
	axis.Max = most
	axis.Tick.Marker = ticks
}

// roundUp returns where an axis from zero ends that has to show a value.
func roundUp(value float64) float64 {
	if value <= 0 {
		return 1
	}
	step := roundStep(value)
	return math.Ceil(value/step) * step
}

// setLogRange puts the ticks at 1 and 3 times the powers of ten.
func setLogRange(axis *plot.Axis, least, most float64) {
	var ticks plot.ConstantTicks
	for exponent := int(math.Floor(math.Log10(least))); math.Pow10(exponent) <= most; exponent++ {
		for _, value := range []float64{math.Pow10(exponent), 3 * math.Pow10(exponent)} {
			if value >= least && value <= most {
				ticks = append(ticks, tickAt(value))
			}
		}
	}
	axis.Scale = plot.LogScale{}
	setRange(axis, least, most, ticks)
}
