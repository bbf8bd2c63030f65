package check

import (
	"slices"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// An siMessage is what the rules need from an SI message of NR or LTE.
type siMessage struct {
	warningSIBs []warningSIB
	paging      *rrc.PCCHConfig // from SIB2 of LTE
}

// A warningSIB is one segment of a warning. A primary notification counts as a last
// segment 0 that has a warning type and no text.
type warningSIB struct {
	warningID
	rrc.Segment
	sibType     rrc.SIBType
	warningType cbs.WarningType
}

// readSI parses an SI message. Unless the profile is given, it changes between the
// published layouts and the draft's when only the other makes sense of a warning.
func (c *cell) readSI(record *pcap.Record) (siMessage, error) {
	message, err := c.parsed.parse(record.Channel, record.Payload, c.profile)
	if c.profileIsGiven || (err == nil && message.hasOnlyPWSIdentifiers()) {
		return message, err
	}

	other := rrc.Draft
	if c.profile == rrc.Draft {
		other = rrc.Extended
	}
	reread, otherErr := parseSI(record.Channel, record.Payload, other)
	if otherErr != nil || len(reread.warningSIBs) == 0 || !reread.hasOnlyPWSIdentifiers() {
		return message, err
	}
	c.profile = other
	return reread, nil
}

// hasOnlyPWSIdentifiers tells the layouts apart. They differ by one bit before the
// message identifier, so the wrong one doubles or halves it.
func (m *siMessage) hasOnlyPWSIdentifiers() bool {
	return !slices.ContainsFunc(m.warningSIBs, func(sib warningSIB) bool {
		return sib.key.ID < cbs.Earthquake || sib.key.ID > cbs.EUInfo
	})
}

// An siCache has the latest well-formed SI messages of all cells, because the same few come round all the time.
type siCache map[siBytes]siMessage

type siBytes struct {
	channel rrc.Channel
	profile rrc.Profile
	payload string
}

func (cache siCache) parse(channel rrc.Channel, payload []byte, profile rrc.Profile) (siMessage, error) {
	const maxMessages = 64
	if message, known := cache[siBytes{channel, profile, string(payload)}]; known {
		return message, nil
	}
	message, err := parseSI(channel, payload, profile)
	if err != nil {
		return message, err
	}
	if len(cache) >= maxMessages {
		clear(cache)
	}
	cache[siBytes{channel, profile, string(payload)}] = message
	return message, nil
}

// parseSI returns the SIBs that it could read, also with an error.
func parseSI(channel rrc.Channel, payload []byte, profile rrc.Profile) (siMessage, error) {
	if channel == rrc.ChannelLTESI {
		return parseLTESI(payload, profile)
	}

	var m siMessage
	parsed, err := rrc.ParseSystemInformation(payload, profile)
	for _, sib := range parsed.SIBs {
		switch sib := sib.(type) {
		case *rrc.SIB6:
			m.addPrimary(sib.Type(), sib)
		case *rrc.SIB7:
			m.add(sib.Type(), rrc.TypeSIB7, sib.Segment)
		case *rrc.SIB8:
			m.add(sib.Type(), rrc.TypeSIB8, sib.Segment)
		}
	}
	return m, err
}

func parseLTESI(payload []byte, profile rrc.Profile) (siMessage, error) {
	var m siMessage
	parsed, err := lte.ParseSystemInformation(payload, profile)
	for _, sib := range parsed.SIBs {
		switch sib := sib.(type) {
		case *lte.SIB2:
			m.paging = new(sib.PCCH())
		case *lte.SIB10:
			m.addPrimary(sib.Type(), &rrc.SIB6{
				MessageIdentifier: sib.MessageIdentifier,
				SerialNumber:      sib.SerialNumber,
				WarningType:       sib.WarningType,
			})
		case *lte.SIB11:
			m.add(sib.Type(), rrc.TypeSIB7, sib.Segment)
		case *lte.SIB12:
			m.add(sib.Type(), rrc.TypeSIB8, sib.Segment)
		}
	}
	return m, err
}

func (m *siMessage) add(t, role rrc.SIBType, segment rrc.Segment) {
	key := cbs.Key{ID: cbs.MessageIdentifier(segment.MessageIdentifier), Serial: cbs.SerialNumber(segment.SerialNumber)}
	id := warningID{role: role, key: key}
	m.warningSIBs = append(m.warningSIBs, warningSIB{warningID: id, Segment: segment, sibType: t})
}

func (m *siMessage) addPrimary(t rrc.SIBType, primary *rrc.SIB6) {
	m.add(t, rrc.TypeSIB6, rrc.Segment{
		MessageIdentifier: primary.MessageIdentifier,
		SerialNumber:      primary.SerialNumber,
		Last:              true,
		Coordinates:       primary.Coordinates,
	})
	m.warningSIBs[len(m.warningSIBs)-1].warningType = cbs.WarningType(primary.WarningType)
}
