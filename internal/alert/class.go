package alert

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nrcast/nrcast/pws/cbs"
)

type class struct {
	name, alias string
	id          cbs.MessageIdentifier
}

var classes = []class{
	{"extreme", "eu-level-2", cbs.ExtremeImmediateObserved},
	{"severe", "eu-level-3", cbs.SevereImmediateObserved},
	{"national", "eu-level-1", cbs.National},
	{"amber", "child-abduction", cbs.ChildAbduction},
	{"public-safety", "eu-level-4", cbs.PublicSafety},
	{"eu-info", "info", cbs.EUInfo},
	{"local-test", "test", cbs.LocalTest},
	{"monthly-test", "required-monthly-test", cbs.MonthlyTest},
	{"exercise", "eu-exercise", cbs.Exercise},
	{"operator", "operator-defined", cbs.OperatorDefined},
	{"earthquake", "etws-earthquake", cbs.Earthquake},
	{"tsunami", "etws-tsunami", cbs.Tsunami},
	{"earthquake-tsunami", "etws-earthquake-tsunami", cbs.EarthquakeAndTsunami},
	{"etws-test", "etws-test", cbs.ETWSTest},
	{"etws-other", "etws-other", cbs.ETWSOther},
}

// TypeNames lists the types, without their aliases.
func TypeNames() (names []string) {
	for _, c := range classes {
		names = append(names, c.name)
	}
	return names
}

func (o Options) identifier() (_ cbs.MessageIdentifier, chosen bool, _ error) {
	const firstReserved, lastReserved, firstUnassigned = 4360, 4369, 4423 // TS 23.041 §9.4.1.2.2
	switch id := cbs.MessageIdentifier(o.ID.Value); {
	case o.Type != "" && o.ID.Present:
		return 0, false, errors.New("give a type or an identifier, and not both")
	case id >= firstReserved && id <= lastReserved, id >= firstUnassigned && id < cbs.EUInfo:
		return 0, false, fmt.Errorf("identifier %d is reserved, and networks must not send it", id)
	case id == cbs.GeoFencingTrigger:
		return 0, false, fmt.Errorf("identifier %d is the geo-fencing trigger, which has no text", id)
	case o.Type == "":
		return id, o.ID.Present, nil
	}
	name := strings.Replace(strings.ToLower(o.Type), "presidential", "national", 1)
	i := slices.IndexFunc(classes, func(c class) bool { return c.name == name || c.alias == name })
	if i < 0 {
		return 0, false, fmt.Errorf("unknown type %.40q; the types are %s", o.Type, strings.Join(TypeNames(), ", "))
	}
	return classes[i].id, true, nil
}

func isRehearsal(id cbs.MessageIdentifier) bool {
	return slices.Contains([]cbs.MessageIdentifier{cbs.ETWSTest, cbs.MonthlyTest, cbs.Exercise, cbs.LocalTest}, id.MainLanguage())
}
