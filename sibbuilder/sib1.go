package sibbuilder

import (
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// encodeSIB1 returns the cell's SIB1 with a layout and the entries of the warning SIBs.
func (c *Config) encodeSIB1(l layout, warnings []rrc.SIBTypeInfo, now rrc.Slot) ([]byte, error) {
	if c.isLTE() {
		return c.encodeLTESIB1(l, warnings)
	}
	sib1, err := c.encodeNRSIB1(l, warnings, now)
	if err != nil || !c.satellite {
		return sib1, err
	}
	return withSatelliteFields(sib1, l.trackingAreas)
}

func (c *Config) encodeNRSIB1(l layout, warnings []rrc.SIBTypeInfo, now rrc.Slot) ([]byte, error) {
	scheduling := c.schedulingInfo(l, warnings, now)
	schedulingV1700 := c.schedulingInfoV1700(l, now)
	if !c.minimal || !l.hasContent(rrc.TypeSIB20) {
		return c.template.WithScheduling(scheduling, schedulingV1700)
	}

	// SIB20 says when the MCCH is sent, and searchSpaceMCCH where a UE finds its PDCCH.
	sib1 := c.minimalSIB1()
	sib1.ServingCell.SearchSpaceMCCH = true
	sib1.Scheduling = scheduling
	sib1.SchedulingV1700 = schedulingV1700
	return sib1.Append(nil)
}

// schedulingInfo returns si-SchedulingInfo, or nil if it would list nothing.
func (c *Config) schedulingInfo(l layout, warnings []rrc.SIBTypeInfo, now rrc.Slot) *rrc.SISchedulingInfo {
	if l.firstListLength == 0 && len(warnings) == 0 {
		return nil
	}

	var info rrc.SISchedulingInfo
	if c.host.Scheduling != nil {
		info = *c.host.Scheduling // keeps the host's extensions
		info.Messages = nil
	}
	info.WindowLength = c.WindowLength
	info.AreaID = c.AreaID

	for _, message := range l.messages[:l.firstListLength] {
		info.Messages = append(info.Messages, message.schedulingInfo(now))
	}
	for _, sib := range warnings {
		entry := rrc.SchedulingInfo{Periodicity: l.warningPeriodicity, SIBs: []rrc.SIBTypeInfo{sib}}
		info.Messages = append(info.Messages, entry)
	}

	if offAir := l.onDemandOffAir(now); len(offAir) > 0 {
		info.RequestConfig = requestConfigFor(c.RequestConfig, offAir)
		info.RequestConfigSUL = requestConfigFor(c.RequestConfigSUL, offAir)
	}
	// pwsValidityTime is present only while a warning SIB is scheduled (Cond PWS).
	if len(warnings) > 0 && c.hasWarningTags() {
		info.PWSValidityTime = c.PWSValidityTime
	}
	return &info
}

// schedulingInfoV1700 returns si-SchedulingInfo-v1700, or nil if it would list nothing.
func (c *Config) schedulingInfoV1700(l layout, now rrc.Slot) *rrc.SISchedulingInfoV1700 {
	secondList := l.messages[l.firstListLength:]
	if len(secondList) == 0 {
		return nil
	}

	var info rrc.SISchedulingInfoV1700
	if c.host.SchedulingV1700 != nil {
		info.Dummy = c.host.SchedulingV1700.Dummy
	}
	for _, message := range secondList {
		info.Messages = append(info.Messages, message.schedulingInfo2(now))
	}
	return &info
}

// schedulingInfo returns the message's entry for schedulingInfoList.
func (m *siMessage) schedulingInfo(now rrc.Slot) rrc.SchedulingInfo {
	info := rrc.SchedulingInfo{NotBroadcasting: !m.broadcasting(now), Periodicity: m.periodicity}
	for _, sib := range m.sibs {
		info.SIBs = append(info.SIBs, sib.SIBTypeInfo)
	}
	return info
}

// schedulingInfo2 returns the message's entry for schedulingInfoList2.
func (m *siMessage) schedulingInfo2(now rrc.Slot) rrc.SchedulingInfo2 {
	info := rrc.SchedulingInfo2{
		NotBroadcasting: !m.broadcasting(now),
		Periodicity:     m.periodicity,
		WindowPosition:  m.position,
	}
	for _, sib := range m.sibs {
		info.SIBs = append(info.SIBs, sib.SIBTypeInfoV1700)
	}
	return info
}

// onDemandOffAir says for each on-demand message, in order, whether it is off the air.
func (l *layout) onDemandOffAir(now rrc.Slot) []bool {
	var offAir []bool
	for i := range l.messages {
		if message := &l.messages[i]; message.onDemand {
			offAir = append(offAir, !message.broadcasting(now))
		}
	}
	return offAir
}

// requestConfigFor returns si-RequestConfig as SIB1 carries it (TS 38.331 §6.3.2).
// It is present only while some message is off the air (Cond MSG-1). Where each
// message has resources of its own, those of the messages on the air are left out.
func requestConfigFor(config *rrc.SIRequestConfig, offAir []bool) *rrc.SIRequestConfig {
	if config == nil || !slices.Contains(offAir, true) {
		return nil
	}
	if len(config.Resources) < len(offAir) {
		return config // all messages share one entry
	}

	current := *config
	current.Resources = nil
	for i, resources := range config.Resources {
		if i >= len(offAir) || offAir[i] {
			current.Resources = append(current.Resources, resources)
		}
	}
	return &current
}

// checkSIB1 checks the largest SIB1 that a layout can lead to: the one with all three
// warning SIBs, every on-demand message off the air, and all the tracking areas of a satellite.
func (c *Config) checkSIB1(l layout) error {
	if err := c.checkRequestResources(l); err != nil {
		return err
	}

	var warnings []rrc.SIBTypeInfo
	for _, sib := range rrc.WarningSIBs() {
		anyTag := rrc.Optional[int]{Present: c.hasWarningTags()}
		warnings = append(warnings, rrc.SIBTypeInfo{Type: sib, ValueTag: anyTag})
	}
	l.trackingAreas, _ = rrc.NewTrackingAreaList(make([]rrc.TAC, rrc.MaxTrackingAreas)...) // cannot fail: so many fit
	largest, err := c.encodeSIB1(l, warnings, never)
	if err != nil {
		return fmt.Errorf("%w: with entries for the three warning SIBs: %w", ErrSchedule, err)
	}

	if excess := len(largest) - rrc.MaxSIBits/8; excess > 0 {
		const format = "%w: with entries for the three warning SIBs, SIB1 has %d bits, and the limit is %d; " +
			"take %d octets out of it"
		return fmt.Errorf(format, ErrSchedule, 8*len(largest), rrc.MaxSIBits, excess)
	}
	return nil
}

// checkRequestResources checks that UEs have a preamble for each on-demand message.
func (c *Config) checkRequestResources(l layout) error {
	onDemand := len(l.onDemandOffAir(never))
	for _, config := range []*rrc.SIRequestConfig{c.RequestConfig, c.RequestConfigSUL} {
		if config != nil && len(config.Resources) > 1 && len(config.Resources) < onDemand {
			const format = "%w: si-RequestResources has %d entries for %d on-demand messages; " +
				"give one for all or one for each"
			return fmt.Errorf(format, ErrSchedule, len(config.Resources), onDemand)
		}
	}
	return nil
}
