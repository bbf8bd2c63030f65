package study

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/nrcast/nrcast/internal/sim/scenario"
	"github.com/nrcast/nrcast/internal/text/notation"
)

// An Axis is one way in which variants differ: the values of a key, or the cases that a file compares.
type Axis struct {
	Name   string
	Levels []Level
	// Key is nil for cases.
	Key scenario.Key
}

// A Level is one of those values or cases.
type Level struct {
	Label    string
	Settings []Setting
}

// ParseAxis reads KEY=A,B,C. The values are those of a YAML list, so one with a comma needs quotes.
func ParseAxis(text string) (Axis, error) {
	name, values, found := strings.Cut(text, "=")
	if !found {
		return Axis{}, errors.New("write KEY=A,B,C, such as loss=0%,10%,20%")
	}
	list, err := parseValue("[" + values + "]")
	if err != nil {
		return Axis{}, err
	}
	return newAxis(name, list)
}

func newAxis(name string, list *yaml.Node) (Axis, error) {
	if list.Kind != yaml.SequenceNode || len(list.Content) == 0 {
		return Axis{}, errors.New("expected a list of values")
	}
	var axis Axis
	for _, value := range list.Content {
		setting, err := newSetting(name, value)
		if err != nil {
			return Axis{}, err
		}
		label := valueText(setting.Value)
		if slices.ContainsFunc(axis.Levels, func(l Level) bool { return l.Label == label }) {
			return Axis{}, fmt.Errorf("the value %s is there twice", label)
		}
		axis.Name = setting.Name
		axis.Key = setting.Key
		axis.Levels = append(axis.Levels, Level{Label: label, Settings: []Setting{setting}})
	}
	return axis, nil
}

// keys returns those that any level changes, each once.
func (a Axis) keys() []string {
	var keys []string
	for _, level := range a.Levels {
		for _, setting := range level.Settings {
			keys = append(keys, setting.Key.String())
		}
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

// Describe names a level, as in "loss 10%". A case goes by its name alone.
func (a Axis) Describe(level int) string {
	if a.Key == nil {
		return a.Levels[level].Label
	}
	return a.Name + " " + a.Levels[level].Label
}

// A Scale has the levels of an axis as numbers.
type Scale struct {
	// Heading is the axis' name with the unit, as in "loss (%)".
	Heading string
	// Values is nil unless all levels are numbers of one unit.
	Values []float64
}

// Scale reads the labels as numbers.
func (a Axis) Scale() Scale {
	if a.Key == nil {
		return Scale{Heading: a.Name}
	}
	var values []float64
	_, unit, _ := a.quantity(a.Levels[0])
	for _, level := range a.Levels {
		value, levelUnit, err := a.quantity(level)
		if err != nil || levelUnit != unit {
			return Scale{Heading: a.Name}
		}
		values = append(values, value)
	}
	return Scale{Heading: withUnit(a.Name, unit), Values: values}
}

var (
	// distanceKey tells metres from minutes, which are both written 5m.
	distanceKey    = regexp.MustCompile(`(?i)(radius|altitude)$`)
	numberWithUnit = regexp.MustCompile(`^(-?\d+(?:\.\d+)?) ?(%|km/h|m/s|)$`)
)

// quantity gives distances in kilometres, and durations in seconds.
func (a Axis) quantity(level Level) (value float64, unit string, err error) {
	if distanceKey.MatchString(a.Key.String()) {
		metres, err := notation.Distance(level.Label)
		return float64(metres) / metresPerKilometre, "km", err
	}
	if parts := numberWithUnit.FindStringSubmatch(level.Label); parts != nil {
		value, err = strconv.ParseFloat(parts[1], 64)
		return value, parts[2], err
	}
	duration, err := time.ParseDuration(level.Label)
	return duration.Seconds(), "s", err
}

func withUnit(name, unit string) string {
	if unit == "" {
		return name
	}
	return name + " (" + unit + ")"
}
