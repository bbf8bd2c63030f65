package deliverysim

import (
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
	"github.com/nrcast/nrcast/ue"
)

// A cell keeps the truth about its air. The node's events give that for every instant, and
// a phone that reads the transmitted bytes confirms it. It is safe for concurrent use.
type cell struct {
	node *node
	cgi  rrc.CGI
	tac  rrc.TAC

	mu         sync.Mutex
	broadcasts []*broadcast
	phone      *ue.UE // nil while nobody listens
	heard      []string
	lastSlot   rrc.Slot
}

// A broadcast is the stay of one warning in one SIB.
type broadcast struct {
	key          cbs.Key
	sib          rrc.SIBType
	text         string
	named        []cbs.Key // by a geo-fencing trigger
	began, ended time.Time
	isCancelled  bool
	hasFinished  bool
	isJudged     bool
}

func (b *broadcast) running() bool { return b.ended.IsZero() }

// isPrimary reports whether it is an ETWS primary notification, which sounds the alarm and has no text.
func (b *broadcast) isPrimary() bool {
	return b.sib == rrc.TypeSIB6 || b.sib == lte.FromNR(rrc.TypeSIB6)
}

func newCell(n *node, cgi rrc.CGI, tac rrc.TAC) *cell { return &cell{node: n, cgi: cgi, tac: tac} }

func (c *cell) String() string { return fmt.Sprintf("cell %s of %s", c.cgi.Cell, c.node) }

func (c *cell) start(e pws.Event, text string, named []cbs.Key) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.broadcasts = append(c.broadcasts, &broadcast{key: e.Key, sib: e.SIB, text: text, named: named, began: time.Now()})
	c.node.world.transcript.printf("~ %s: %q %s", c, text, e)
}

func (c *cell) end(e pws.Event) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, b := range c.broadcasts {
		if b.running() && b.key == e.Key && b.sib == e.SIB {
			b.ended = time.Now()
			b.isCancelled = e.Kind == pws.Cancelled
			b.hasFinished = e.Kind == pws.Finished
			c.node.world.transcript.printf("~ %s: %q %s", c, b.text, e)
		}
	}
}

func (c *cell) goDark() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, b := range c.broadcasts {
		if b.running() {
			b.ended = time.Now()
		}
	}
}

func (c *cell) has(match func(*broadcast) bool) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.ContainsFunc(c.broadcasts, match)
}

// wasOn reports whether the text has been on the air at some instant since then.
func (c *cell) wasOn(text string, since time.Time) bool {
	return c.has(func(b *broadcast) bool {
		return b.text == text && b.isPrimary() == (text == alarmOnly) && (b.running() || b.ended.After(since))
	})
}

// isOff reports whether neither the text nor its alarm is on the air.
func (c *cell) isOff(text string) bool {
	return !c.has(func(b *broadcast) bool { return b.text == text && b.running() })
}

// startedSince reports whether the cell has started any warning but a trigger since then.
func (c *cell) startedSince(since time.Time) bool {
	return c.has(func(b *broadcast) bool { return b.named == nil && b.began.After(since) })
}

// switchPhoneOn starts to listen with a phone that has never heard a warning.
func (c *cell) switchPhoneOn() { c.switchOn(ue.Config{Position: &fenceCentre}) }

func (c *cell) switchOn(config ue.Config) {
	c.mu.Lock()
	defer c.mu.Unlock()
	config.Profile = c.node.config.Profile
	c.phone = ue.New(config)
	c.phone.EnterCell(c.lastSlot)
	c.heard = nil
}

// switchPhoneOff returns the texts that the phone has shown.
func (c *cell) switchPhoneOff() []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.phone = nil
	return c.heard
}

func (c *cell) transmit(tx plugin.Transmission) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.lastSlot = tx.Slot
	if c.phone == nil {
		return
	}
	c.noteShown(c.phone.Receive(tx.Slot, tx.Channel, tx.Payload))
}

func (c *cell) noteShown(events []ue.Event) {
	for _, event := range events {
		isAlarmOnly := func(b *broadcast) bool { return b.key == event.Alert.Key && b.text == alarmOnly }
		if event.Kind == ue.Shown && (!event.Alert.Primary || slices.ContainsFunc(c.broadcasts, isAlarmOnly)) {
			c.heard = append(c.heard, event.Alert.Text.Body)
		}
	}
}
