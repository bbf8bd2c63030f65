package study

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/nrcast/nrcast/internal/text/terminal"
)

// maxLabel is the most characters of a name or a value in a table or a plot.
const maxLabel = 40

// A Table has a row for each variant and subject.
type Table struct {
	Caption  string
	Headings []string
	Rows     [][]Cell
}

// A Cell has a name, or a figure's median and its range. The range is empty if all seeds agree.
type Cell struct{ Text, Range string }

func (c Cell) String() string { return strings.TrimSpace(c.Text + " " + c.Range) }

// Printable keeps a name from a file short, on one line, and free of control characters.
func Printable(name string) string {
	return terminal.Escape(terminal.Shorten(strings.Join(strings.Fields(name), " "), maxLabel))
}

// Table sums up a study that has been run.
func (s *Study) Table() Table {
	t := Table{Caption: s.Extent()}
	if s.Seeds > 1 {
		t.Caption += ": median (least–most)"
	}
	subjects := Subjects(s.Variants...)
	shown := slices.DeleteFunc(s.Figures(subjects...), func(f *Figure) bool { return f.heading == "" })
	anyFailed := s.Verdict() != nil

	for _, axis := range s.Axes {
		t.Headings = append(t.Headings, Printable(axis.Name))
	}
	if len(subjects) > 1 {
		t.Headings = append(t.Headings, "of")
	}
	for _, f := range shown {
		t.Headings = append(t.Headings, withUnit(f.heading, f.Unit))
	}
	if anyFailed {
		t.Headings = append(t.Headings, "as expected")
	}

	for _, v := range s.Variants {
		for _, subject := range Subjects(v) {
			names := s.Labels(v)
			if len(subjects) > 1 {
				names = append(names, subject.Name())
			}
			cells := v.cells(names, subject, shown)
			if anyFailed {
				cells = append(cells, v.passed())
			}
			t.Rows = append(t.Rows, cells)
		}
	}
	return t
}

func (v *Variant) cells(names []string, subject Subject, shown []*Figure) []Cell {
	var cells []Cell
	for _, name := range names {
		cells = append(cells, Cell{Text: Printable(name)})
	}
	for _, f := range shown {
		cells = append(cells, f.Cell(v.Spread(subject, f)))
	}
	return cells
}

// Cell writes a spread of the figure.
func (f *Figure) Cell(spread Spread) Cell {
	cell := Cell{Text: f.format(spread.Median)}
	if f.format(spread.Least) != f.format(spread.Most) {
		cell.Range = "(" + f.format(spread.Least) + "–" + f.format(spread.Most) + ")"
	}
	return cell
}

func (v *Variant) passed() Cell {
	passed := 0
	for _, run := range v.Runs {
		if len(run.Failed()) == 0 {
			passed++
		}
	}
	return Cell{Text: fmt.Sprintf("%d of %d", passed, len(v.Runs))}
}

func (t Table) String() string {
	var b strings.Builder
	columns := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	fmt.Fprintf(columns, "%s\n%s\n", t.Caption, strings.Join(t.Headings, "\t"))
	for _, cells := range t.Rows {
		var texts []string
		for _, cell := range cells {
			texts = append(texts, cell.String())
		}
		fmt.Fprintf(columns, "%s\n", strings.Join(texts, "\t"))
	}
	_ = columns.Flush() // a Builder takes everything
	return b.String()
}

// Refusals has the first thing that the node has refused in each variant. It tells why a figure may be poor.
func (s *Study) Refusals() []string {
	var refusals []string
	for _, v := range s.Variants {
		i := slices.IndexFunc(v.Runs, func(run Run) bool { return len(run.Refusals) > 0 })
		if i >= 0 {
			refusals = append(refusals, s.nameRun(v, v.Runs[i].Seed)+v.Runs[i].Refusals[0])
		}
	}
	return refusals
}
