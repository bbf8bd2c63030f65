package sibbuilder

import (
	"fmt"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// Advice lists what the configuration does that is allowed but unwise.
func (c Config) Advice() []string {
	const advisedPeriod = 40960 * time.Millisecond
	c = c.WithDefaults()

	var advice []string
	period := c.nominalModificationPeriod().Duration()
	if c.Profile == rrc.Draft && !c.isLTE() && period < advisedPeriod {
		const format = "the modification period is %v, and the draft advises at least %v"
		advice = append(advice, fmt.Sprintf(format, period, advisedPeriod))
	}
	if c.host.PositioningMessages > 0 {
		advice = append(advice, "the windows of posSchedulingInfoList follow schedulingInfoList, "+
			"so they move while a warning is on the air")
	}
	if c.template != nil {
		advice = append(advice, searchSpaceAdvice(c.host.ServingCell)...)
	}
	return advice
}

// searchSpaceAdvice names the search spaces that a host's SIB1 lacks. A UE does not
// receive a channel that has none (TS 38.331 §6.3.2, PDCCH-ConfigCommon).
func searchSpaceAdvice(cell *rrc.ServingCellConfig) []string {
	if cell == nil {
		return []string{"SIB1 has no servingCellConfigCommon, and so no pagingSearchSpace, " +
			"searchSpaceOtherSystemInformation or searchSpaceMCCH: a real phone gets no warning and no MBS session"}
	}

	var advice []string
	if cell.NoPagingSearchSpace {
		advice = append(advice, "SIB1 has no pagingSearchSpace, so a real phone is not paged for a warning")
	}
	if cell.NoOtherSISearchSpace {
		advice = append(advice, "SIB1 has no searchSpaceOtherSystemInformation, "+
			"so a real phone reads no warning and no other SI message")
	}
	if !cell.SearchSpaceMCCH {
		advice = append(advice, "SIB1 has no searchSpaceMCCH, so a real phone would not find an MBS session")
	}
	return advice
}
