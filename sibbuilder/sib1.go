package sibbuilder

import (
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// encodeSIB1 returns the cell's SIB1 with the plan and the warning entries.
func (c *Config) encodeSIB1(p plan, warnings []rrc.SIBTypeInfo, now rrc.Slot) ([]byte, error) {
	if c.isLTE() {
		return c.encodeLTESIB1(p, warnings)
	}
	first, second := new(rrc.SISchedulingInfo), new(rrc.SISchedulingInfoV1700)
	if host := c.host.Scheduling; host != nil {
		*first = *host
		first.Messages = nil
	}
	if host := c.host.SchedulingV1700; host != nil {
		second.Dummy = host.Dummy
	}
	first.WindowLength, first.AreaID = c.WindowLength, c.AreaID

	var waiting []bool // for each on-demand message, whether it is off the air
	for _, m := range p.messages {
		off := !m.broadcasting(now)
		if m.onDemand {
			waiting = append(waiting, off)
		}
		if m.inList2 {
			second.Messages = append(second.Messages, m.entry2(off))
		} else {
			first.Messages = append(first.Messages, m.entry(off))
		}
	}
	if waiting != nil {
		first.RequestConfig, first.RequestConfigSUL = requestConfig(c.RequestConfig, waiting), requestConfig(c.RequestConfigSUL, waiting)
	}
	for _, sib := range warnings {
		first.Messages = append(first.Messages, rrc.SchedulingInfo{Periodicity: p.warningPeriodicity, SIBs: []rrc.SIBTypeInfo{sib}})
	}
	if len(warnings) > 0 && c.Profile.HasWarningTags() {
		first.PWSValidityTime = c.PWSValidityTime
	}

	if first.Messages == nil {
		first = nil
	}
	if second.Messages == nil {
		second = nil
	}
	return c.template.WithScheduling(first, second)
}

func (m *message) entry(off bool) rrc.SchedulingInfo {
	info := rrc.SchedulingInfo{NotBroadcasting: off, Periodicity: m.periodicity}
	for _, sib := range m.sibs {
		info.SIBs = append(info.SIBs, sib.SIBTypeInfo)
	}
	return info
}

func (m *message) entry2(off bool) rrc.SchedulingInfo2 {
	info := rrc.SchedulingInfo2{NotBroadcasting: off, Periodicity: m.periodicity, WindowPosition: m.position}
	for _, sib := range m.sibs {
		info.SIBs = append(info.SIBs, sib.SIBTypeInfoV1700)
	}
	return info
}

// requestConfig applies the condition MSG-1: the field is there only while a
// message is off the air, and resources by message list only those messages.
func requestConfig(config *rrc.SIRequestConfig, waiting []bool) *rrc.SIRequestConfig {
	if config == nil || !slices.Contains(waiting, true) {
		return nil
	}
	if len(config.Resources) < len(waiting) {
		return config
	}
	current := *config
	current.Resources = nil
	for i, resources := range config.Resources {
		if i >= len(waiting) || waiting[i] {
			current.Resources = append(current.Resources, resources)
		}
	}
	return &current
}

// checkSIB1 encodes the largest SIB1 that the plan can lead to.
func (c *Config) checkSIB1(p plan) error {
	onDemand := 0
	for _, m := range p.messages {
		if m.onDemand {
			onDemand++
		}
	}
	for _, config := range []*rrc.SIRequestConfig{c.RequestConfig, c.RequestConfigSUL} {
		if config != nil && len(config.Resources) > 1 && len(config.Resources) < onDemand {
			return fmt.Errorf("%w: si-RequestResources has %d entries for %d on-demand messages; give one for all or one for each",
				ErrSchedule, len(config.Resources), onDemand)
		}
	}

	var warnings []rrc.SIBTypeInfo
	for _, t := range rrc.WarningSIBs() {
		warnings = append(warnings, rrc.SIBTypeInfo{Type: t, ValueTag: rrc.Optional[int]{Value: 1, Present: c.Profile.HasWarningTags()}})
	}
	largest, err := c.encodeSIB1(p, warnings, never)
	if err != nil {
		return fmt.Errorf("%w: with entries for the three warning SIBs: %w", ErrSchedule, err)
	}
	if 8*len(largest) > rrc.MaxSIBits {
		return fmt.Errorf("%w: with entries for the three warning SIBs, SIB1 has %d bits, and the limit is %d; take %d octets out of it",
			ErrSchedule, 8*len(largest), rrc.MaxSIBits, len(largest)-rrc.MaxSIBits/8)
	}
	return nil
}
