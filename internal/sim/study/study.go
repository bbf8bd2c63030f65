// Package study runs a scenario many times, with other values of its keys and other seeds,
// and compares the results. docs/studies.md describes it.
//
// [Load] finds the mistakes of every variant before any is run. [Study.Run] gives the same
// result on any number of cores.
package study

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/nrcast/nrcast/internal/sim/scenario"
	"github.com/nrcast/nrcast/internal/text/plural"
)

const (
	maxVariants = 1000
	// MaxSeeds is the most runs of one variant.
	MaxSeeds = 1000
)

// A Study is a scenario in all its variants. A file that is run as it is has one variant and one seed.
type Study struct {
	Title string
	// Files has the file that was named, and then its scenario if that is another.
	Files []File
	// Fixed are the settings that all variants have.
	Fixed []Setting
	Axes  []Axis
	// Variants has every combination of the axes' levels. The last axis changes fastest.
	Variants []*Variant
	// Seeds is how many runs each variant has. Their seeds count up from that of its scenario.
	Seeds int
}

// A Variant is the scenario at one level of each axis.
type Variant struct {
	// Levels has an index for each axis.
	Levels   []int
	Scenario *scenario.Scenario
	// Runs is filled by [Study.Run], in order of seed.
	Runs []Run
}

// A Plan says what to change in a scenario. A file has one, and so has the command line.
type Plan struct {
	Set  []Setting
	Vary []Axis
	// Seeds is 0 if the plan does not say.
	Seeds int
}

// Load reads a scenario or a study. For the same key, what is asked takes the place of what the file has.
func Load(path string, asked Plan) (*Study, error) {
	file, err := readStudyFile(path)
	if err != nil {
		return nil, err
	}
	plan, err := file.plan.overriddenBy(asked)
	if err != nil {
		return nil, err
	}
	s := &Study{Title: file.title, Files: file.files, Fixed: plan.Set, Axes: plan.Vary, Seeds: max(1, plan.Seeds)}
	combinations, err := combine(s.Axes)
	if err != nil {
		return nil, err
	}
	for _, levels := range combinations {
		parsed, err := s.parse(levels)
		if err != nil {
			return nil, err
		}
		s.Variants = append(s.Variants, &Variant{Levels: levels, Scenario: parsed})
	}
	return s, nil
}

func (p Plan) overriddenBy(asked Plan) (Plan, error) {
	askedKeys := asked.keys()
	isAsked := func(key scenario.Key) bool { return slices.Contains(askedKeys, key.String()) }
	p.Set = slices.DeleteFunc(p.Set, func(s Setting) bool { return isAsked(s.Key) })
	p.Vary = slices.DeleteFunc(p.Vary, func(a Axis) bool { return a.Key != nil && isAsked(a.Key) })

	p.Set = append(p.Set, asked.Set...)
	p.Vary = append(p.Vary, asked.Vary...)
	p.Seeds = cmp.Or(asked.Seeds, p.Seeds)
	keys := p.keys()
	for i, key := range keys {
		if slices.Contains(keys[:i], key) {
			return p, fmt.Errorf("the key %s is set, varied or compared twice", key)
		}
	}
	return p, nil
}

// keys has a key once for each setting and each axis that changes it.
func (p Plan) keys() []string {
	var keys []string
	for _, setting := range p.Set {
		keys = append(keys, setting.Key.String())
	}
	for _, axis := range p.Vary {
		keys = append(keys, axis.keys()...)
	}
	return keys
}

func combine(axes []Axis) ([][]int, error) {
	combinations := [][]int{nil}
	for _, axis := range axes {
		if len(combinations)*len(axis.Levels) > maxVariants {
			return nil, fmt.Errorf("with the values of %s, there are over %d combinations", axis.Name, maxVariants)
		}
		var longer [][]int
		for _, combination := range combinations {
			for level := range axis.Levels {
				longer = append(longer, slices.Concat(combination, []int{level}))
			}
		}
		combinations = longer
	}
	return combinations, nil
}

// parse reads the scenario of a variant. An error names the settings that lead to it.
func (s *Study) parse(levels []int) (*scenario.Scenario, error) {
	settings := slices.Clone(s.Fixed)
	for i, level := range levels {
		settings = append(settings, s.Axes[i].Levels[level].Settings...)
	}
	parsed, err := s.parseWith(settings)
	if err == nil {
		return parsed, nil
	}

	for i := len(settings) - 1; i >= 0; i-- {
		others := slices.Concat(settings[:i], settings[i+1:])
		if _, without := s.parseWith(others); without != nil && without.Error() == err.Error() {
			settings = others
		}
	}
	if len(settings) == 0 {
		return nil, err
	}
	return nil, fmt.Errorf("with %s: %w", JoinSettings(settings), err)
}

func (s *Study) parseWith(settings []Setting) (*scenario.Scenario, error) {
	var changes []scenario.Change
	for _, setting := range settings {
		changes = append(changes, setting.Change)
	}
	file := s.Files[len(s.Files)-1]
	return scenario.Parse(file.Name, file.Content, changes...)
}

// Size returns how many runs there are.
func (s *Study) Size() int { return len(s.Variants) * s.Seeds }

// Notes has those of all variants, each once.
func (s *Study) Notes() []string {
	var notes []string
	for _, v := range s.Variants {
		for _, note := range v.Scenario.Notes() {
			if !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	return notes
}

// Labels returns that of the variant's level on each axis.
func (s *Study) Labels(v *Variant) []string {
	var labels []string
	for i, level := range v.Levels {
		labels = append(labels, s.Axes[i].Levels[level].Label)
	}
	return labels
}

// Describe names a variant, as in "with tags, loss 10%". The axes that are left out go by their index.
func (s *Study) Describe(v *Variant, leftOut ...int) string {
	var parts []string
	for i, level := range v.Levels {
		if !slices.Contains(leftOut, i) {
			parts = append(parts, s.Axes[i].Describe(level))
		}
	}
	return strings.Join(parts, ", ")
}

// Extent says what was run, as in "4 variants with seeds 0 to 9".
func (s *Study) Extent() string {
	first := s.Variants[0].Scenario.Seed()
	seeds := fmt.Sprintf("seeds %d to %d", first, first+uint64(s.Seeds)-1)
	switch {
	case slices.ContainsFunc(s.Variants, func(v *Variant) bool { return v.Scenario.Seed() != first }):
		seeds = plural.Of(s.Seeds, "seed") + " each, counted from its own"
	case s.Seeds == 1:
		seeds = fmt.Sprintf("seed %d", first)
	}
	return plural.Of(len(s.Variants), "variant") + " with " + seeds
}
