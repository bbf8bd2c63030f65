package report

import (
	"image/color"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The colours of Okabe and Ito, which stay apart for colour-blind readers. Their yellow is too faint for a line.
var (
	blue       = color.NRGBA{R: 0x00, G: 0x72, B: 0xb2, A: 0xff}
	vermillion = color.NRGBA{R: 0xd5, G: 0x5e, B: 0x00, A: 0xff}
	green      = color.NRGBA{R: 0x00, G: 0x9e, B: 0x73, A: 0xff}
	black      = color.NRGBA{A: 0xff}
	purple     = color.NRGBA{R: 0xcc, G: 0x79, B: 0xa7, A: 0xff}
	orange     = color.NRGBA{R: 0xe6, G: 0x9f, B: 0x00, A: 0xff}
	skyBlue    = color.NRGBA{R: 0x56, G: 0xb4, B: 0xe9, A: 0xff}
	grey       = color.NRGBA{R: 0x99, G: 0x99, B: 0x99, A: 0xff}
)

// A style tells a line from the others by its colour, and for print in grey also by its dashes and its mark.
type style struct {
	colour color.NRGBA
	dashes []vg.Length
	mark   draw.GlyphDrawer
	// isBold makes the first line show beside one that lies on it.
	isBold bool
}

// styleOf goes round lists of different lengths, so that many lines have a style of their own.
func styleOf(line int) style {
	colours := []color.NRGBA{blue, vermillion, green, black, purple, orange, skyBlue}
	dashes := [][]vg.Length{nil, {3, 2.5}, {1.2, 1.2}, {6, 1.5, 1.2, 1.5}, {8, 3}}
	marks := []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.SquareGlyph{}, draw.PyramidGlyph{},
		draw.CrossGlyph{}, draw.RingGlyph{}, draw.BoxGlyph{},
	}
	return style{
		colour: colours[line%len(colours)],
		dashes: dashes[line%len(dashes)],
		mark:   marks[line%len(marks)],
		isBold: line == 0,
	}
}

func (s style) line(points plotter.XYs) *plotter.Line {
	width := vg.Length(1.1)
	if s.isBold {
		width = 1.7
	}
	return &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: s.colour, Width: width, Dashes: s.dashes}}
}

func (s style) thinLine(points plotter.XYs) *plotter.Line {
	line := s.line(points)
	line.Width = 0.6
	return line
}

func (s style) marks(points plotter.XYs, radius vg.Length) *plotter.Scatter {
	return &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: s.colour, Radius: radius, Shape: s.mark}}
}

func (s style) band(outline plotter.XYs) *plotter.Polygon {
	faint := s.colour
	faint.A = 0x30
	return &plotter.Polygon{XYs: []plotter.XYs{outline}, Color: faint}
}
