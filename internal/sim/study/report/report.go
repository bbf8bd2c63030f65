// Package report draws the plots of a study that has been run, and puts them on one page.
package report

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/nrcast/nrcast/internal/sim/scenario"
	"github.com/nrcast/nrcast/internal/sim/study"
)

// A Report is told of each run while the study goes on, and drawn when that has ended.
type Report struct {
	study  *study.Study
	layout layout
	maps   map[string][]Plot // by alert
}

// A Plot is an SVG document.
type Plot struct {
	// Name is that of its file.
	Name string
	// Description says what it shows, for those who cannot see it.
	Description string
	SVG         string
}

// A Section has the plots of one kind about one subject.
type Section struct {
	Heading, Caption string
	Plots            []Plot
	// Constants has the figures that are the same in every variant, and so need no plot.
	Constants []string
}

// New returns an empty report.
func New(s *study.Study) *Report {
	return &Report{study: s, layout: newLayout(s), maps: make(map[string][]Plot)}
}

// AddRun draws the maps of a run, as its phones are not kept.
func (r *Report) AddRun(v *study.Variant, result *scenario.Result) {
	if result.Seed != v.Scenario.Seed() || !r.layout.isAtAnEnd(v) {
		return
	}
	for _, alert := range result.Alerts {
		r.maps[alert.Name] = append(r.maps[alert.Name], drawMap(result, alert, r.study.Describe(v)))
	}
}

// Sections draws the plots, and gives each a name of its own.
func (r *Report) Sections() []Section {
	var sections []Section
	subjects := study.Subjects(r.study.Variants...)
	for _, subject := range subjects {
		for _, cameLater := range []bool{false, true} {
			sections = append(sections, r.curveSection(study.Audience{Alert: subject.Alert, CameLater: cameLater}))
		}
		if subject.Name() != "" {
			sections = append(sections, r.figureSection("Figures of "+study.Printable(subject.Name()), subject, false))
		}
	}
	sections = append(sections, r.figureSection("Costs to the phones", subjects[0], true))
	for _, subject := range subjects {
		sections = append(sections, Section{
			Heading: "Who was reached by " + study.Printable(subject.Alert),
			Caption: mapCaption,
			Plots:   slices.Clone(r.maps[subject.Alert]),
		})
	}

	sections = slices.DeleteFunc(sections, func(s Section) bool { return len(s.Plots) == 0 && s.Constants == nil })
	taken := make(map[string]bool)
	for _, section := range sections {
		for i, plot := range section.Plots {
			section.Plots[i].Name = fileName(plot.Name, taken)
		}
	}
	return sections
}

var notInFileName = regexp.MustCompile(`[^\pL\pN]+`)

// fileName makes one that is safe on any system, and not yet taken.
func fileName(words string, taken map[string]bool) string {
	const maxOctets = 200
	stem := strings.Trim(notInFileName.ReplaceAllString(words[:min(len(words), maxOctets)], "-"), "-")
	name := stem
	for n := 2; taken[strings.ToLower(name)]; n++ {
		name = fmt.Sprintf("%s-%d", stem, n)
	}
	taken[strings.ToLower(name)] = true
	return name + ".svg"
}
