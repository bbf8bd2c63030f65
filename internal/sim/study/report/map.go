package report

import (
	"fmt"

	"github.com/golang/geo/s2"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/sim/scenario"
)

const (
	// maxMarks is the most phones of one fate that a map draws.
	maxMarks   = 1000
	mapHeight  = 3.2 * vg.Inch
	mapCaption = "The first seed, at the first and the last value of each varied number. A phone is where it showed " +
		"the alert, or else where it entered the area or ended. At most 1,000 phones of each kind are drawn."
)

// A fate is what became of a phone. Later ones are drawn on top.
type fate int

const (
	silentOutside fate = iota
	falseAlarm
	reached
	missed
	fates
)

var fateMarks = [fates]struct {
	name   string
	style  style
	radius vg.Length
}{
	silentOutside: {"outside, silent", style{colour: grey, mark: draw.CircleGlyph{}}, 0.7},
	falseAlarm:    {"false alarm", style{colour: orange, mark: draw.PyramidGlyph{}}, 1.7},
	reached:       {"reached", style{colour: blue, mark: draw.CircleGlyph{}}, 1.1},
	missed:        {"not reached", style{colour: black, mark: draw.CrossGlyph{}}, 2},
}

func fateOf(o *scenario.Outcome) fate {
	switch {
	case o.FalseAlarm:
		return falseAlarm
	case o.Alerted.Present:
		return reached
	case o.Entered.Present:
		return missed
	}
	return silentOutside
}

func drawMap(result *scenario.Result, alert scenario.AlertSummary, variant string) Plot {
	var phones [fates][]geo.Point
	var sum s2.Point
	for o := range result.Outcomes(alert.Name) {
		f := fateOf(&o)
		phones[f] = append(phones[f], o.Position)
		sum.Vector = sum.Add(onSphere(o.Position).Vector)
	}
	view := newProjection(s2.LatLngFromPoint(sum))
	c := newChart(title(alert.Name, variant), "East of "+view.origin+" (km)", "North (km)")
	c.height = mapHeight

	for f, points := range phones {
		if len(points) == 0 {
			continue
		}
		var drawn plotter.XYs
		for i := 0; i < len(points); i += (len(points) + maxMarks - 1) / maxMarks {
			drawn = append(drawn, view.project(onSphere(points[i])))
		}
		look := fateMarks[f]
		c.Add(look.style.marks(drawn, look.radius))
		c.addToLegend(fmt.Sprintf("%s: %d", look.name, len(points)), look.style.marks(nil, max(2, look.radius)))
	}
	view.addOutlines(c, alert.Area, style{colour: black}, "area")
	least := plotter.XY{X: c.X.Min, Y: c.Y.Min}
	most := plotter.XY{X: c.X.Max, Y: c.Y.Max}

	var cells []geo.Shape
	for _, cell := range result.Cells() {
		cells = append(cells, cell.Circle)
	}
	view.addOutlines(c, cells, style{colour: grey, dashes: styleOf(1).dashes}, "cell")
	showToScale(c, least, most)
	return c.render("map "+c.Title.Text, "Map of the phones. "+c.Title.Text)
}

// showToScale frames a rectangle so that a kilometre is as long across as it is up.
func showToScale(c *chart, least, most plotter.XY) {
	const (
		room        = 1.15
		leastExtent = 1 // km
	)
	frame := func(width, height float64) {
		left := (least.X + most.X - width) / 2
		bottom := (least.Y + most.Y - height) / 2
		setRange(&c.X, left, left+width, roundTicks(left, left+width))
		setRange(&c.Y, bottom, bottom+height, roundTicks(bottom, bottom+height))
	}
	width := room * max(leastExtent, most.X-least.X)
	height := room * max(leastExtent, most.Y-least.Y)
	frame(width, height) // the labels of the ticks decide how much room is left
	size := c.DataCanvas(c.area(draw.Canvas{Rectangle: vg.Rectangle{Max: vg.Point{X: chartWidth, Y: c.height}}})).Size()
	aspect := float64(size.X / size.Y)
	frame(max(width, height*aspect), max(height, width/aspect))
}
