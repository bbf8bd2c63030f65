package sibbuilder

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// A message is an SI message other than a warning.
type message struct {
	sibs        []listedSIB
	periodicity rrc.Frames
	onDemand    bool
	inList2     bool
	fromHost    bool // listed in the host's SIB1, which fixes its place

	position       int
	encoded        []byte // nil if the host sends it itself
	requestedUntil rrc.Slot
	sent           bool
}

type listedSIB struct {
	rrc.SIBTypeInfoV1700
	content  []byte
	fixedTag bool
}

func (m *message) window() window { return window{m.sibs[0].Type, m.position, m.periodicity} }

func (m *message) broadcasting(now rrc.Slot) bool { return !m.onDemand || now < m.requestedUntil }

// hostMessages returns the messages that a host's SIB1 schedules.
func hostMessages(host rrc.SIB1) (messages []message, err error) {
	if host.Scheduling != nil {
		for _, info := range host.Scheduling.Messages {
			m := message{periodicity: info.Periodicity, onDemand: info.NotBroadcasting, fromHost: true}
			for _, sib := range info.SIBs {
				if sib.Type.IsWarning() {
					return nil, fmt.Errorf("%w: the host's SIB1 already schedules %s; take that entry out", ErrSchedule, sib.Type)
				}
				m.sibs = append(m.sibs, listedSIB{SIBTypeInfoV1700: rrc.SIBTypeInfoV1700{SIBTypeInfo: sib}})
			}
			messages = append(messages, m)
		}
	}
	if host.SchedulingV1700 != nil {
		for _, info := range host.SchedulingV1700.Messages {
			m := message{periodicity: info.Periodicity, onDemand: info.NotBroadcasting, fromHost: true, inList2: true, position: info.WindowPosition}
			for _, sib := range info.SIBs {
				m.sibs = append(m.sibs, listedSIB{SIBTypeInfoV1700: sib})
			}
			messages = append(messages, m)
		}
	}
	return messages, nil
}

// warningEntries is how many places a plan keeps free.
const warningEntries = 3

// A plan is a cell's ordinary SI, laid out with room for the warnings.
type plan struct {
	messages           []message // those of schedulingInfoList first
	listLength         int       // how many those are
	warningPeriodicity rrc.Frames
}

func (p *plan) warningWindow(place int, sib rrc.SIBType) window {
	return window{sib, p.listLength + place + 1, p.warningPeriodicity}
}

// find returns the message that carries t, and t's entry in it, or nil.
func find(messages []message, t rrc.SIBType) (*message, *listedSIB) {
	for i := range messages {
		if j := slices.IndexFunc(messages[i].sibs, func(s listedSIB) bool { return s.Type == t }); j >= 0 {
			return &messages[i], &messages[i].sibs[j]
		}
	}
	return nil, nil
}

// newPlan lays out and encodes the messages. It checks every window in which
// this cell will send; the host's other windows are the host's affair.
func (c *Config) newPlan(messages []message) (plan, error) {
	var p plan
	for _, inList2 := range []bool{false, true} {
		p.listLength = len(p.messages)
		for _, m := range messages {
			if m.inList2 == inList2 {
				p.messages = append(p.messages, m)
			}
		}
	}
	c.placeMessages(&p)

	var taken []window
	for i := range p.messages {
		taken = append(taken, p.messages[i].window())
	}
	for i := range p.messages {
		m := &p.messages[i]
		err := c.encodeMessage(m)
		if err == nil && m.encoded != nil {
			err = c.checkWindow(taken[i], slices.Concat(taken[:i], taken[i+1:]))
		}
		if err != nil {
			return plan{}, err
		}
	}
	if err := c.placeWarnings(&p, taken); err != nil {
		return plan{}, err
	}
	return p, c.checkSIB1(p)
}

// placeMessages numbers the first list, and puts additions to the second beyond
// everything that the first can grow to.
func (c *Config) placeMessages(p *plan) {
	last := p.listLength + warningEntries + c.host.PositioningMessages
	for i := range p.messages {
		switch m := &p.messages[i]; {
		case !m.inList2:
			m.position = i + 1
		case m.fromHost:
			last = max(last, m.position)
		default:
			last++
			m.position = last
		}
	}
}

// placeWarnings finds a periodicity at which the three warning windows fit.
func (c *Config) placeWarnings(p *plan, taken []window) (err error) {
	candidates := rrc.Periodicities()
	if c.WarningPeriodicity != 0 {
		candidates = []rrc.Frames{c.WarningPeriodicity}
	}
	for _, p.warningPeriodicity = range candidates {
		windows := slices.Clip(taken)
		err = nil
		for place, sib := range rrc.WarningSIBs() {
			w := p.warningWindow(place, sib)
			err, windows = cmp.Or(err, c.checkWindow(w, windows)), append(windows, w)
		}
		if err == nil {
			break
		}
	}
	return err
}

func (c *Config) encodeMessage(m *message) (err error) {
	var si rrc.SystemInformation
	for _, sib := range m.sibs {
		if sib.content != nil {
			si.SIBs = append(si.SIBs, &rrc.EncodedSIB{SIBType: sib.Type, Bytes: sib.content})
		}
	}
	if m.encoded = nil; si.SIBs == nil {
		return nil
	}
	if m.encoded, err = si.Append(nil, c.Profile); len(m.encoded) > c.MaxSIOctets {
		return fmt.Errorf("%w: the SI message with %s has %d bits, and the limit is %d", ErrSchedule, m.sibs[0].Type, 8*len(m.encoded), 8*c.MaxSIOctets)
	}
	return err
}
