package console

import (
	"bytes"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

const (
	maxEntries = 5000
	// maxNGAPOctets is a second limit, as one PDU can name thousands of cells.
	maxNGAPOctets = 16 << 20
)

// A topic is what the page filters and colours messages by.
type topic string

const (
	topicNGAP    topic = "ngap"
	topicPaging  topic = "paging"
	topicWarning topic = "warning"
	topicMBS     topic = "mbs"
	topicSI      topic = "si" // SIB1, and each SIB that is not for warnings or MBS
	topicPhone   topic = "phone"
)

// An entry is one line of the timeline.
type entry struct {
	Number int       `json:"number"`
	Time   time.Time `json:"time"`
	Source string    `json:"source"`
	Kind   string    `json:"kind"`
	Topic  topic     `json:"topic"`
	Text   string    `json:"text"`
	// Repeats counts how often the same has happened again, which gets no line of its own.
	Repeats int `json:"repeats,omitzero"`

	// isRoutine marks what a phone does without any change for its user.
	isRoutine bool
	lastTime  time.Time
	repeatKey string
	// An entry from N2 has ngap, and one from the air has tx. A phone's has neither.
	ngap    []byte
	tx      plugin.Transmission
	profile rrc.Profile // of tx
}

// A timeline lists what is new on N2 and on the air, and what the phones make of it.
type timeline struct {
	entries    []*entry
	lastNumber int
	ngapOctets int // in all entries
	// repeatable has the entries of N2 and of phones that may come again.
	repeatable map[string]*entry
	// lastRequest is the number of the latest entry that is a request for a warning.
	lastRequest int
}

func (t *timeline) add(e *entry) {
	t.lastNumber++
	e.Number = t.lastNumber
	e.lastTime = e.Time
	t.entries = append(t.entries, e)
	t.ngapOctets += len(e.ngap)
	for len(t.entries) > maxEntries || t.ngapOctets > maxNGAPOctets {
		t.dropOldest()
	}
}

func (t *timeline) dropOldest() {
	oldest := t.entries[0]
	if t.repeatable[oldest.repeatKey] == oldest {
		delete(t.repeatable, oldest.repeatKey)
	}
	t.ngapOctets -= len(oldest.ngap)
	t.entries[0] = nil // or the array would keep it
	t.entries = t.entries[1:]
}

// repeat counts a repeat of an entry, which may be nil. It reports false if that was too long ago.
func (e *entry) repeat(now time.Time) bool {
	if e == nil || now.Sub(e.lastTime) > repeatTime {
		return false
	}
	e.Repeats++
	e.lastTime = now
	return true
}

// addOrRepeat adds an entry, unless one with the same key has come lately. It reports whether it has.
func (t *timeline) addOrRepeat(key string, e *entry) bool {
	if t.repeatable[key].repeat(e.Time) {
		return false
	}
	if t.repeatable == nil {
		t.repeatable = make(map[string]*entry)
	}
	e.repeatKey = key
	t.repeatable[key] = e
	t.add(e)
	return true
}

// addTransmission adds an entry for a transmission, unless it is routine or a repeat.
func (t *timeline) addTransmission(tx plugin.Transmission, node *localNode, m *message, isChange bool) {
	now := node.now.DateOf(tx.Slot, node.spacing)
	switch {
	case m.lane == sib19Lane:
		return // it changes with every window in each beam
	case m.lane == pagingLane && m.entry != nil && m.entry.Number < t.lastRequest:
		// All paging has the same bytes, and this may be for another warning.
	case m.lane == sib1Lane && !isChange:
		return
	case m.lane == sib1Lane, m.lane == pagingLane, m.lane == noticeLane, m.topic == topicWarning:
		if m.entry.repeat(now) {
			return
		}
	case !isChange:
		return
	}

	m.entry = &entry{
		Time:    now,
		Source:  "cell " + tx.Cell.Cell.String(),
		Kind:    m.Kind,
		Topic:   m.topic,
		Text:    m.Summary,
		tx:      tx,
		profile: node.profile,
	}
	if m.topic == topicWarning {
		m.entry.Kind = string(topicWarning)
	}
	t.add(m.entry)
}

// addEvent adds an entry for what a phone has done. That it is paged or has a SIB gets none.
func (t *timeline) addEvent(phone string, now time.Time, event ue.Event) {
	e := &entry{Time: now, Source: phone, Kind: string(topicPhone), Topic: topicPhone, Text: event.String()}
	e.isRoutine = isRoutine(event)
	switch event.Kind {
	case ue.Paged, ue.SIBAcquired:
	case ue.Reading, ue.Silent:
		t.addOrRepeat(phone+" "+e.Text, e)
	default:
		t.add(e)
	}
}

func isRoutine(event ue.Event) bool {
	switch event.Kind {
	case ue.Camped, ue.Reading, ue.SIBRequested:
		return true
	case ue.Silent:
		return event.Reason == ue.TagUnchanged || event.Reason == ue.Duplicate
	default:
		return false
	}
}

// ShowNGAP puts a PDU in the timeline, if it is about broadcasts or about a node as a whole.
// What concerns one UE is left out.
func (c *Console) ShowNGAP(encoded []byte) {
	pdu, err := describe.NGAPPDU(encoded)
	if err != nil {
		return
	}
	pdu.Hex = bytes.Clone(encoded)
	now := c.date()

	c.mu.Lock()
	defer c.mu.Unlock()
	c.timeline.addNGAP(now, &pdu)
}

func (t *timeline) addNGAP(now time.Time, pdu *describe.PDU) {
	e := &entry{Time: now, Source: "N2", Kind: pdu.Kind, Topic: topicNGAP, Text: pdu.Summary, ngap: pdu.Hex}
	header, _ := free5gc.ParseHeader(pdu.Hex) // The whole PDU has been read.
	switch {
	case header.Is(new(free5gc.WriteReplaceWarningRequest)):
		// A CBC repeats these, each time with the number of broadcasts that are left.
		if t.addOrRepeat(pdu.Summary, e) {
			t.lastRequest = e.Number
		}
	case header.Is(new(free5gc.WriteReplaceWarningResponse)):
		t.addOrRepeat(string(pdu.Hex), e)
	default:
		t.add(e)
	}
}
