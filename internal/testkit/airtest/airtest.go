// Package airtest has what tests of nodes and phones share: a node on a simulated
// clock with a record of what it sends, and ready-made requests.
package airtest

import (
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A Scene is a node on the air, and a record of what it has sent.
type Scene struct {
	*air.Air
	T      testing.TB
	Config plugin.Config
	Sent   []plugin.Transmission
	Events []pws.Event
}

// New starts the default node, after any changes to its configuration.
func New(t testing.TB, changes ...func(*plugin.Config)) *Scene {
	t.Helper()
	s := &Scene{Air: new(air.Air), T: t, Config: plugin.DefaultConfig()}
	s.Config.OnEvent = func(e pws.Event) { s.Events = append(s.Events, e) }
	s.OnAir = func(tx plugin.Transmission) { s.Sent = append(s.Sent, tx) }
	s.Restart(changes...)
	return s
}

// Restart puts a new node in the place of the old one.
func (s *Scene) Restart(changes ...func(*plugin.Config)) {
	s.T.Helper()
	for _, change := range changes {
		change(&s.Config)
	}
	var err error
	if s.Node, err = plugin.New(s.Config); err != nil {
		s.T.Fatal(err)
	}
}

// Send starts warnings that the node has to accept.
func (s *Scene) Send(requests ...pws.WriteReplace) {
	s.T.Helper()
	for _, request := range requests {
		report := s.Node.WriteReplace(s.Now, request)
		if len(report.AllCells()) == 0 {
			s.T.Fatalf("not accepted: %v", s.Events[len(s.Events)-1])
		}
	}
}

// Cancel stops a warning everywhere.
func (s *Scene) Cancel(request pws.WriteReplace) { s.Node.Cancel(s.Now, pws.Cancel{Key: request.Key}) }

// During runs for d, and returns what was sent on a channel in that time.
// Afterwards, Sent has the transmissions of that time alone.
func (s *Scene) During(d time.Duration, channel rrc.Channel) []plugin.Transmission {
	s.Sent = nil
	s.Run(d)

	var sent []plugin.Transmission
	for _, tx := range s.Sent {
		if tx.Channel == channel {
			sent = append(sent, tx)
		}
	}
	return sent
}

// NextSIB1 runs for one SIB1 period, and returns its SIB1.
func (s *Scene) NextSIB1() rrc.SIB1 {
	s.T.Helper()
	return s.SIB1(s.firstDuring(rrc.SIB1Period.Duration(), rrc.ChannelSIB1))
}

// firstDuring runs for d, and returns the first transmission on a channel, of which there has to be one.
func (s *Scene) firstDuring(d time.Duration, channel rrc.Channel) plugin.Transmission {
	s.T.Helper()
	sent := s.During(d, channel)
	if len(sent) == 0 {
		s.T.Fatalf("nothing is sent on %s in %v", channel, d)
	}
	return sent[0]
}

// SIB1 parses a transmission that has to be a SIB1.
func (s *Scene) SIB1(tx plugin.Transmission) rrc.SIB1 {
	s.T.Helper()
	sib1, err := rrc.ParseSIB1(tx.Payload)
	if err != nil {
		s.T.Fatal(err)
	}
	return sib1
}

// FirstSIB returns the first SIB of a transmission that has to be an SI message.
func (s *Scene) FirstSIB(tx plugin.Transmission) rrc.SIB {
	s.T.Helper()
	message, err := rrc.ParseSystemInformation(tx.Payload, s.Config.Profile)
	if err != nil {
		s.T.Fatal(err)
	}
	return message.SIBs[0]
}

// charactersPerPage is how much GSM 7-bit text a cell broadcast page holds.
const charactersPerPage = 93

// Once returns a concurrent warning of so many pages that is sent one time. Up
// to 4 pages make one segment, and 15 make four.
func Once(id cbs.MessageIdentifier, serial cbs.SerialNumber, pages int) pws.WriteReplace {
	request := pws.WriteReplace{Key: cbs.Key{ID: id, Serial: serial}, Broadcasts: 1, Concurrent: true}
	if err := request.SetText(cbs.Text{Body: strings.Repeat("a", charactersPerPage*pages)}); err != nil {
		panic(err)
	}
	return request
}

// Every returns the warning repeated until it is stopped.
func Every(period time.Duration, request pws.WriteReplace) pws.WriteReplace {
	request.RepetitionPeriod = period
	request.Broadcasts = 0
	return request
}

// LTE makes the node an ng-eNB.
func LTE(c *plugin.Config) {
	c.RAT = rrc.EUTRA
	c.IDBits = 20
}

// Primary returns a concurrent ETWS primary notification of an earthquake.
func Primary(serial cbs.SerialNumber) pws.WriteReplace {
	return pws.WriteReplace{
		Key:         cbs.Key{ID: cbs.Earthquake, Serial: serial},
		WarningType: rrc.Some(cbs.WarningEarthquake | cbs.Popup),
		Concurrent:  true,
	}
}

// SIB9 returns an encoded SIB9 that differs by version, up to 127.
func SIB9(version byte) []byte { return []byte{0x40, 0, 0, 0, version, 0} }

// Cells gives the node so many cells, numbered from 0.
func Cells(count int) func(*plugin.Config) {
	return func(c *plugin.Config) {
		c.Cells = make([]plugin.CellConfig, count)
		for i := range c.Cells {
			c.Cells[i] = plugin.CellConfig{ID: rrc.CellIdentity(i), TAC: 1}
		}
	}
}
