package sibbuilder

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

var errNotSatellite = fmt.Errorf("%w: the cell is not a satellite's; call ServeFromSatellite first", ErrOutOfOrder)

// satellite is what a Builder keeps for a satellite's cell.
//
// The layout has SIB19 without the fields that change freely, so that its value
// tag follows the others alone. Each window gets the two put together.
type satellite struct {
	periodicity rrc.Frames
	sib19       []byte   // the latest, or nil before the first
	announced   []byte   // the same without the fields that change freely
	staleFrom   rrc.Slot // its epoch has passed by then
	message     []byte   // the SI message for the layout on the air, or nil if it has to be made
	areaTags    areaTags
}

// ServeFromSatellite makes the cell a satellite's, before it starts. SIB1 gets
// cellBarredNTN, unless the host's has it, and schedules SIB19. A periodicity of
// zero is 32 frames. The windows stay empty until [Builder.SetSIB19].
//
// Deprecated: Only package plugin needs it. Use plugin.CellConfig.Satellite.
func (b *Builder) ServeFromSatellite(sib19Periodicity rrc.Frames) error {
	if b.config.isLTE() {
		return fmt.Errorf("%w: only an NR cell can be a satellite's", rrc.ErrUnsupported)
	}
	if b.started || b.satellite != nil {
		return fmt.Errorf("%w: a cell becomes a satellite's once, before it starts", ErrOutOfOrder)
	}
	if message, entry := findSIB(b.ordinary.current.messages, rrc.TypeSIB19); message != nil {
		if message.onDemand || entry.content != nil {
			return fmt.Errorf("%w: a satellite's SIB19 is never on demand, and is not given as bytes", ErrSchedule)
		}
	}
	empty, err := new(rrc.SIB19).Append(nil)
	if err != nil {
		return err
	}

	b.config.satellite = true
	sib := SIB{Type: rrc.TypeSIB19, Bytes: empty, Periodicity: sib19Periodicity}
	if _, err := b.changeSIBs(0, []SIB{sib}, nil); err != nil {
		b.config.satellite = false
		return err
	}
	b.satellite = &satellite{periodicity: sib19Periodicity, announced: empty}
	return nil
}

// SetSIB19 replaces SIB19, and returns the slot from which all of it is on the air.
//
// The epoch, validity duration, timing advance, ephemeris and moving reference
// location go out in the next window, under the same value tag (TS 38.331 §6.3.1,
// §6.3.2). A change to any other field is announced first.
//
// An explicit epoch is the next that has its SFN. Once its frame has passed, UEs
// would place it 10.24 s late, so the windows stay empty until the next call.
//
// Deprecated: Only package plugin needs it. Use plugin.Node.SetSIB19.
func (b *Builder) SetSIB19(now rrc.Slot, sib rrc.SIB19) (rrc.Slot, error) {
	s := b.satellite
	if s == nil {
		return 0, errNotSatellite
	}
	if sib.Config == nil || sib.Config.SyncValidity == 0 || sib.Config.Ephemeris == nil {
		const format = "%w: SIB19 needs an ntn-Config with ntn-UlSyncValidityDuration and ephemerisInfo"
		return 0, fmt.Errorf(format, rrc.ErrRange)
	}
	whole, err := sib.Append(nil)
	if err != nil {
		return 0, err
	}
	announced, err := new(withFreeFields(sib, rrc.SIB19{})).Append(nil)
	if err != nil {
		return 0, err
	}
	latest := b.ordinary.latest(now)
	scheduled, _ := findSIB(latest.messages, rrc.TypeSIB19)
	message, err := b.config.encodeWithSIB19(*scheduled, whole)
	if err != nil {
		return 0, err
	}

	if !bytes.Equal(announced, s.announced) {
		changed := SIB{Type: rrc.TypeSIB19, Bytes: announced, Periodicity: s.periodicity}
		if _, err := b.changeSIBs(now, []SIB{changed}, nil); err != nil {
			return 0, err
		}
	}
	s.sib19 = whole
	s.announced = announced
	s.staleFrom = b.config.afterEpoch(now, sib.Config.Epoch)
	s.message = nil
	if len(b.ordinary.pending) == 0 {
		s.message = message
	}
	return b.ordinary.sib19From(now, announced), nil
}

// SIB19Timing says when a SIB19 that is set in some slot goes out.
type SIB19Timing struct {
	// WindowEnd is the first slot after the next SI window of SIB19.
	WindowEnd rrc.Slot
	// ChangeFrom is when the fields that have to be announced take effect. Once the cell
	// is on the air, that is a multiple of ModificationPeriod.
	ChangeFrom, ModificationPeriod rrc.Slot
}

// SIB19Timing returns the timing for a call of [Builder.SetSIB19] now.
//
// Deprecated: Only package plugin needs it. Use plugin.Node.SIB19Timing.
func (b *Builder) SIB19Timing(now rrc.Slot) (SIB19Timing, error) {
	if b.satellite == nil {
		return SIB19Timing{}, errNotSatellite
	}
	from := now
	if !b.ordinary.active {
		from = b.nextSIB1(now) // no window comes before the first
	}
	message, _ := findSIB(b.ordinary.current.messages, rrc.TypeSIB19)
	return SIB19Timing{
		WindowEnd:          b.config.windowStarts(message.window()).next(from) + b.config.WindowLength,
		ChangeFrom:         b.changeFrom(now),
		ModificationPeriod: b.config.modificationPeriod(),
	}, nil
}

// sib19From returns the slot from which every layout has this content for SIB19.
func (o *ordinarySI) sib19From(now rrc.Slot, content []byte) rrc.Slot {
	from := now
	before := o.current
	for _, pending := range o.pending {
		if _, entry := findSIB(before.messages, rrc.TypeSIB19); !bytes.Equal(entry.content, content) {
			from = pending.at
		}
		before = pending.layout
	}
	return from
}

// afterEpoch returns the first slot after the frame of an epoch.
func (c *Config) afterEpoch(now rrc.Slot, epoch rrc.Optional[rrc.EpochTime]) rrc.Slot {
	if !epoch.Present {
		return never
	}
	frameEnds := recurrence{offset: c.slots(rrc.Frames(epoch.Value.SFN + 1)), period: c.slots(rrc.SFNCycle)}
	return frameEnds.next(now + 1)
}

// takeSIB19 returns the SI message for a window of SIB19, or nil.
func (b *Builder) takeSIB19(now rrc.Slot, scheduled *siMessage) []byte {
	s := b.satellite
	if s.sib19 == nil || now >= s.staleFrom {
		return nil
	}
	if s.message == nil {
		// Old and new fields together may be too large, until the change takes effect.
		s.message, _ = b.config.encodeWithFreeFields(scheduled, s.sib19)
	}
	return s.message
}

// encodeWithFreeFields returns an SI message whose SIB19 has the free fields of latest.
func (c *Config) encodeWithFreeFields(scheduled *siMessage, latest []byte) ([]byte, error) {
	announced, err := rrc.ParseSIB19(scheduled.entry(rrc.TypeSIB19).content)
	if err != nil {
		return nil, err
	}
	free, err := rrc.ParseSIB19(latest)
	if err != nil {
		return nil, err
	}
	content, err := new(withFreeFields(announced, free)).Append(nil)
	if err != nil {
		return nil, err
	}
	return c.encodeWithSIB19(*scheduled, content)
}

func (c *Config) encodeWithSIB19(message siMessage, content []byte) ([]byte, error) {
	message.sibs = slices.Clone(message.sibs)
	message.entry(rrc.TypeSIB19).content = content
	return c.encodeMessage(&message)
}

// SetTrackingAreas gives SIB1 a trackingAreaList in place of its trackingAreaCode,
// which an empty list brings back. It returns the slot from which the change is on
// the air, after it has been announced.
//
// Deprecated: Only package plugin needs it. Use plugin.CellConfig.Satellite.
func (b *Builder) SetTrackingAreas(now rrc.Slot, list rrc.TrackingAreaList) (rrc.Slot, error) {
	if b.satellite == nil {
		return 0, errNotSatellite
	}
	next := b.ordinary.latest(now).layout
	next.messages = cloneMessages(next.messages)
	next.trackingAreas = list
	return b.changeLayout(now, next), nil
}

// withSatelliteFields adds cellBarredNTN and the tracking areas to a SIB1.
func withSatelliteFields(sib1 []byte, trackingAreas rrc.TrackingAreaList) ([]byte, error) {
	template, parsed, err := rrc.NewSIB1Template(sib1)
	if err != nil {
		return nil, err
	}
	if len(trackingAreas.Codes()) > 0 {
		if sib1, err = template.WithTrackingAreas(rrc.Optional[rrc.TAC]{}, trackingAreas); err != nil {
			return nil, err
		}
		if template, _, err = rrc.NewSIB1Template(sib1); err != nil {
			return nil, err
		}
	}
	if parsed.CellBarredNTN != "" {
		return sib1, nil
	}
	return template.WithCellBarredNTN(rrc.NotBarred)
}
