package report

import (
	"image/color"
	"strings"
	"unicode/utf8"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/nrcast/nrcast/internal/sim/study"
)

// A plot fills one column of a paper with two. These are in points.
const (
	chartWidth  = 3.5 * vg.Inch
	chartHeight = 2.3 * vg.Inch // without the legend
	margin      = 5
	fontSize    = 8
	legendRow   = 12
	legendKey   = 18
	// widerFont leaves room for the font that a system without ours may take.
	widerFont = 1.15
)

// addFallbackFonts names those with the widths of ours, which few systems but Linux have.
var addFallbackFonts = strings.NewReplacer(":Liberation Sans;", ":Liberation Sans,Arial,Helvetica,sans-serif;")

// A chart is a plot with its legend below it, where that hides nothing.
type chart struct {
	*plot.Plot
	// xLabel is drawn here, as the library would squeeze a logarithmic axis to make room for it.
	xLabel string
	height vg.Length
	legend []legendEntry
}

type legendEntry struct {
	name string
	keys []plot.Thumbnailer
}

// keyWidth includes the gap before the name. An entry without keys is a heading.
func (e legendEntry) keyWidth() vg.Length {
	if e.keys == nil {
		return 0
	}
	return legendKey + 3
}

func newChart(title, xLabel, yLabel string) *chart {
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.Text = title
	p.Title.Padding = margin
	p.X.Label.Text = " "
	p.Y.Label.Text = yLabel
	sans := font.Font{Typeface: "Liberation", Variant: "Sans", Size: fontSize}
	p.Title.TextStyle.Font = sans
	p.Legend.TextStyle.Font = sans
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font = sans
		axis.Label.Padding = 3
		axis.Tick.Label.Font = sans
		axis.Tick.Length = 3
		axis.Padding = 0
	}
	faint := draw.LineStyle{Color: color.Gray{Y: 0xe4}, Width: 0.4}
	p.Add(&plotter.Grid{Vertical: faint, Horizontal: faint})
	return &chart{Plot: p, xLabel: xLabel, height: chartHeight}
}

// title names a subject and a variant, either of which may be empty. A long one takes more lines.
func title(subject, variant string) string {
	const runesAcross = 50
	text := study.Printable(subject)
	separator := ":"
	for part := range strings.SplitSeq(variant, ", ") {
		part = study.Printable(part)
		lastLine := text[strings.LastIndex(text, "\n")+1:]
		switch {
		case text == "" || part == "":
			text += part
		case utf8.RuneCountInString(lastLine+part) > runesAcross:
			text += separator + "\n" + part
		default:
			text += separator + " " + part
		}
		separator = ","
	}
	return text
}

func (c *chart) addToLegend(name string, keys ...plot.Thumbnailer) {
	if name != "" {
		c.legend = append(c.legend, legendEntry{name: study.Printable(name), keys: keys})
	}
}

// area returns the part of a canvas that the plot has.
func (c *chart) area(canvas draw.Canvas) draw.Canvas {
	return draw.Crop(canvas, margin, -2*margin, canvas.Size().Y-c.height, -margin)
}

// layOutLegend returns the bottom left corner of each entry, from the top left of the legend.
func (c *chart) layOutLegend() (corners []vg.Point, height vg.Length) {
	x := chartWidth
	for _, entry := range c.legend {
		width := entry.keyWidth() + widerFont*c.Legend.TextStyle.Width(entry.name) + 2*margin
		if x+width > chartWidth+margin {
			x = 2 * margin
			height += legendRow
		}
		corners = append(corners, vg.Point{X: x, Y: -height})
		x += width
	}
	return corners, height
}

func (c *chart) render(name, description string) Plot {
	corners, legendHeight := c.layOutLegend()
	svg := vgsvg.New(chartWidth, c.height+legendHeight+margin+2)
	canvas := draw.New(svg)
	canvas.SetColor(color.White)
	canvas.Fill(canvas.Path())
	area := c.area(canvas)
	c.Draw(area)
	data := c.DataCanvas(area)
	canvas.FillText(c.X.Label.TextStyle, vg.Point{X: data.Center().X, Y: area.Min.Y + 2}, c.xLabel)

	style := c.Legend.TextStyle
	style.YAlign = text.YCenter
	for i, entry := range c.legend {
		corner := corners[i].Add(vg.Point{Y: legendHeight + 3})
		box := vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: legendKey, Y: legendRow})}
		for _, key := range entry.keys {
			key.Thumbnail(&draw.Canvas{Canvas: svg, Rectangle: box})
		}
		canvas.FillText(style, corner.Add(vg.Point{X: entry.keyWidth(), Y: legendRow / 2}), entry.name)
	}

	var document strings.Builder
	_, _ = svg.WriteTo(&document) // a Builder takes everything
	return Plot{Name: name, Description: description, SVG: addFallbackFonts.Replace(document.String())}
}
