package report

import (
	"bufio"
	"cmp"
	_ "embed"
	"fmt"
	"html"
	"io"
	"strings"

	"github.com/nrcast/nrcast/internal/sim/study"
	"github.com/nrcast/nrcast/internal/text/textfile"
)

var (
	//go:embed page.css
	styleSheet string
	//go:embed save.js
	saveScript string
)

// A page is written without html/template, whose reflection makes the linker keep every method: 7 MB of them.
type page struct{ *bufio.Writer }

// add writes a line of markup with texts in it, which it escapes.
func (p page) add(markup string, texts ...string) {
	escaped := make([]any, len(texts))
	for i, text := range texts {
		escaped[i] = html.EscapeString(text)
	}
	fmt.Fprintf(p, markup+"\n", escaped...)
}

// WriteHTML writes a page that needs no other file. version is that of nrcast.
func (r *Report) WriteHTML(out io.Writer, version string) error {
	p := page{Writer: bufio.NewWriter(out)}
	p.add(`<!doctype html><html lang="en"><head><meta charset="utf-8"><title>%s</title>`, r.study.Title)
	p.add(`<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">`)
	fmt.Fprintf(p, "<style>\n%s</style>\n", styleSheet)
	p.add("</head><body><main><h1>%s</h1>", r.study.Title)
	p.addTable(r.study.Table())
	for _, section := range r.Sections() {
		p.addSection(section)
	}
	p.addMethod(r.study, version)
	fmt.Fprintf(p, "</main><script>\n%s</script></body></html>\n", saveScript)
	return p.Flush()
}

func (p page) addTable(t study.Table) {
	p.add(`<div class="wide"><table><caption>%s</caption><thead><tr>`, t.Caption)
	for _, heading := range t.Headings {
		p.add(`<th scope="col">%s</th>`, heading)
	}
	p.add("</tr></thead><tbody>")
	for _, cells := range t.Rows {
		p.add("<tr>")
		for _, cell := range cells {
			p.add("<td>%s <small>%s</small></td>", cell.Text, cell.Range)
		}
		p.add("</tr>")
	}
	p.add("</tbody></table></div>")
}

func (p page) addSection(s Section) {
	p.add("<h2>%s</h2>", s.Heading)
	if len(s.Plots) > 0 {
		p.add("<p>%s</p>", s.Caption)
	}
	p.add(`<div class="plots">`)
	for _, plot := range s.Plots {
		p.add(`<figure><div role="img" aria-label="%s">`, plot.Description)
		_, element, _ := strings.Cut(plot.SVG, "-->") // after the prologue. The canvas has escaped every text.
		fmt.Fprintf(p, "%s</div>", element)
		p.add(`<figcaption><button type="button" value="%s">Save as SVG</button></figcaption></figure>`, plot.Name)
	}
	p.add("</div>")
	if s.Constants != nil {
		p.add("<p>The same in every variant. %s.</p>", strings.Join(s.Constants, ". "))
	}
}

func (p page) addMethod(s *study.Study, version string) {
	p.add("<h2>What was run</h2><dl>")
	p.addTerm("Version", "nrcast "+version)
	p.addTerm("Runs", s.Extent())
	if len(s.Fixed) > 0 {
		p.addTerm("Set", study.JoinSettings(s.Fixed))
	}
	for _, axis := range s.Axes {
		var levels []string
		for _, level := range axis.Levels {
			settings := cmp.Or(study.JoinSettings(level.Settings), "no change")
			if axis.Key == nil {
				settings = level.Label + ": " + settings
			}
			levels = append(levels, settings)
		}
		p.addTerm("Varied", strings.Join(levels, "; "))
	}
	for _, note := range append(s.Notes(), s.Refusals()...) {
		p.addTerm("Note", note)
	}
	p.add("</dl>")
	for _, file := range s.Files {
		text, _ := textfile.Decode(file.Content) // it has been read as YAML
		p.add("<h3>%s</h3><pre>%s</pre>", file.Name, string(text))
	}
}

func (p page) addTerm(term, text string) { p.add("<dt>%s</dt><dd>%s</dd>", term, text) }
