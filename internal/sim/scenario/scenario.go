// Package scenario runs a YAML scenario in simulated time: a node, phones, timed steps and
// expectations. docs/scenarios.md describes the file.
//
// [Parse] finds every mistake that can be found without running. [Scenario.Run] gives the
// same result each time.
package scenario

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/server/config"
)

const (
	maxPhones   = 1_000_000
	maxDuration = 30 * 24 * time.Hour
)

// A Scenario is a file that has been read and checked.
type Scenario struct {
	document config.Document
	gnb      config.GNB
	network  alert.Network

	seed     uint64
	start    time.Time // the date of time 0, for CAP documents and the capture
	duration time.Duration
	loss     float64

	groups       []group
	steps        []step
	expectations []expectation
}

// Parse reads a scenario, with some changes made to it in their order. Its errors give
// the file and the line. Relative paths start at the folder of name.
func Parse(name string, data []byte, changes ...Change) (*Scenario, error) {
	s := &Scenario{
		document: config.Document{Name: name},
		start:    time.Date(2026, time.January, 1, 0, 0, 0, 0, time.UTC),
	}
	changes = slices.Concat(changes, []Change{withoutStudy})
	if err := s.document.Read(data, afterChanges(changes, s.readFile())); err != nil {
		return nil, err
	}
	if s.gnb.F1 != nil {
		return nil, fmt.Errorf("%s: gnb.f1: a scenario has no DUs; list the cells under gnb.cells", name)
	}
	s.network = (&config.File{GNB: &s.gnb}).Network()

	if err := s.check(); err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Scenario) readFile() config.Reader {
	return config.Mapping(config.Keys{
		"gnb":      s.document.GNB(&s.gnb),
		"duration": config.Parsed(&s.duration, parseLength),
		"seed":     config.Number(&s.seed, 0, math.MaxInt64),
		"start":    config.Parsed(&s.start, config.ParseDate),
		"loss":     config.Parsed(&s.loss, parsePercent),
		"phones":   config.List(&s.groups, s.readGroup),
		"steps":    config.List(&s.steps, s.readStep),
		"expect":   config.List(&s.expectations, readExpectation),
	}, "gnb", "duration", "phones")
}

// check resolves the names by which the sections refer to each other.
func (s *Scenario) check() error {
	for i := range s.groups {
		if err := s.checkGroup(&s.groups[i]); err != nil {
			return s.errorAt(s.groups[i].line, err)
		}
	}
	for i := range s.steps {
		if err := s.checkStep(&s.steps[i], s.steps[:i]); err != nil {
			return s.errorAt(s.steps[i].line, err)
		}
	}
	if err := s.rehearse(); err != nil {
		return err
	}
	for i := range s.expectations {
		if err := s.checkExpectation(&s.expectations[i]); err != nil {
			return s.errorAt(s.expectations[i].line, err)
		}
	}
	return nil
}

func (s *Scenario) errorAt(line int, err error) error {
	return fmt.Errorf("%s:%d: %w", s.document.Name, line, err)
}

// Notes says what was changed in shapes and alerts, and what looks like a slip.
func (s *Scenario) Notes() []string { return s.document.Notes }

// Duration returns the simulated time of a run.
func (s *Scenario) Duration() time.Duration { return s.duration }

// Seed returns that of the file.
func (s *Scenario) Seed() uint64 { return s.seed }

// Phones returns how many phones there are.
func (s *Scenario) Phones() int {
	total := 0
	for _, g := range s.groups {
		total += g.count
	}
	return total
}

// exactlyOne returns an error unless one of some keys is present.
func exactlyOne(keys string, present ...bool) error {
	count := 0
	for _, isPresent := range present {
		if isPresent {
			count++
		}
	}
	if count != 1 {
		return errors.New("give exactly one of " + keys)
	}
	return nil
}
