package alert

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nrcast/nrcast/pws/cbs"
)

// A class is a message identifier with the names that [Options.Type] may give it.
type class struct {
	name    string
	aliases []string
	id      cbs.MessageIdentifier
}

var classes = []class{
	{name: "extreme", aliases: []string{"eu-level-2"}, id: cbs.ExtremeImmediateObserved},
	{name: "severe", aliases: []string{"eu-level-3"}, id: cbs.SevereImmediateObserved},
	{name: "national", aliases: []string{"eu-level-1", "presidential"}, id: cbs.National},
	{name: "amber", aliases: []string{"child-abduction"}, id: cbs.ChildAbduction},
	{name: "public-safety", aliases: []string{"eu-level-4"}, id: cbs.PublicSafety},
	{name: "eu-info", aliases: []string{"info"}, id: cbs.EUInfo},
	{name: "local-test", aliases: []string{"test"}, id: cbs.LocalTest},
	{name: "monthly-test", aliases: []string{"required-monthly-test"}, id: cbs.MonthlyTest},
	{name: "exercise", aliases: []string{"eu-exercise"}, id: cbs.Exercise},
	{name: "operator", aliases: []string{"operator-defined"}, id: cbs.OperatorDefined},
	{name: "earthquake", aliases: []string{"etws-earthquake"}, id: cbs.Earthquake},
	{name: "tsunami", aliases: []string{"etws-tsunami"}, id: cbs.Tsunami},
	{name: "earthquake-tsunami", aliases: []string{"etws-earthquake-tsunami"}, id: cbs.EarthquakeAndTsunami},
	{name: "etws-test", id: cbs.ETWSTest},
	{name: "etws-other", id: cbs.ETWSOther},
}

// TypeNames lists the values of [Options.Type], without their aliases.
func TypeNames() []string {
	var names []string
	for _, c := range classes {
		names = append(names, c.name)
	}
	return names
}

// A Type is a value of [Options.Type], with what a menu says of it.
type Type struct {
	Name  string                `json:"name"`
	ID    cbs.MessageIdentifier `json:"messageIdentifier"`
	Words string                `json:"words"`
	Group string                `json:"group"`
}

// Types describes each of [TypeNames].
func Types() []Type {
	var types []Type
	for _, c := range classes {
		types = append(types, Type{Name: c.name, ID: c.id, Words: c.id.Name(), Group: groupOf(c.id)})
	}
	return types
}

func groupOf(id cbs.MessageIdentifier) string {
	switch {
	case isTestOrExercise(id):
		return "Tests and exercises"
	case id.IsETWS():
		return "Earthquake and tsunami (ETWS)"
	}
	return "Public alerts (CMAS, EU-Alert)"
}

func typeList() string { return strings.Join(TypeNames(), ", ") }

// identifier returns the message identifier that the options ask for. given is false
// if they have neither a type nor an identifier.
func (o Options) identifier() (id cbs.MessageIdentifier, given bool, err error) {
	id = cbs.MessageIdentifier(o.ID.Value)
	switch {
	case o.Type != "" && o.ID.Present:
		return 0, false, errors.New("give a type or an identifier, and not both")
	case isReserved(id):
		return 0, false, fmt.Errorf("identifier %d is reserved, and networks must not send it", id)
	case id == cbs.GeoFencingTrigger:
		return 0, false, fmt.Errorf("identifier %d is the geo-fencing trigger, which has no text", id)
	case o.Type == "":
		return id, o.ID.Present, nil
	}

	name := strings.ToLower(o.Type)
	for _, c := range classes {
		if c.name == name || slices.Contains(c.aliases, name) {
			return c.id, true, nil
		}
	}
	return 0, false, fmt.Errorf("unknown type %.40q; the types are %s", o.Type, typeList())
}

// isReserved reports whether TS 23.041 §9.4.1.2.2 keeps an identifier for future use:
// those between ETWS and CMAS, and those between CMAS and EU-Info.
func isReserved(id cbs.MessageIdentifier) bool {
	const (
		firstAfterETWS = 4360
		firstAfterCMAS = 4423
	)
	return (id >= firstAfterETWS && id < cbs.National) || (id >= firstAfterCMAS && id < cbs.EUInfo)
}

// isTestOrExercise reports whether phones can tell from the identifier that the alert is not real.
func isTestOrExercise(id cbs.MessageIdentifier) bool {
	switch id.MainLanguage() {
	case cbs.ETWSTest, cbs.MonthlyTest, cbs.Exercise, cbs.LocalTest:
		return true
	default:
		return false
	}
}
