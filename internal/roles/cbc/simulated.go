package cbc

import (
	"fmt"
	"io"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

// Simulated is a CBC in simulated time, with at most one node, which answers at once. It decides
// as a served CBC does. But it has no file, no goroutine and nothing random: the caller sets the
// clock and calls [Simulated.Step] in place of [CBC.Run], and no command waits for answers.
type Simulated struct {
	cbc      *CBC
	node     namf.Node // as a gateway would list it
	exchange func(request []byte) (response []byte)
}

// NewSimulated returns a CBC without alerts, whose serial numbers count from 1.
func NewSimulated(network alert.Network, now func() time.Time) (*Simulated, error) {
	silent := logrus.New()
	silent.SetOutput(io.Discard)
	config := Config{Network: network, FirstSerial: 1, Now: now}
	c, err := newWithStore(config, newMemoryStore(), nil, role.Surroundings{Log: silent})
	return &Simulated{cbc: c}, err
}

// Connect has the node join. exchange gives it an NGAP PDU, and returns its answer.
func (s *Simulated) Connect(setup *free5gc.NGSetupRequest, exchange func(request []byte) (response []byte)) {
	s.node = namf.Node{ID: setup.Node, Instance: "simulated", Name: setup.Name, TAIs: namf.TAIsOf(setup)}
	s.exchange = exchange
	s.cbc.noteRoster(namf.Roster{Nodes: []namf.Node{s.node}}, nil)
}

// Indicate takes the node's PWS Restart or Failure Indication.
func (s *Simulated) Indicate(indication free5gc.Message) {
	s.node.Losses++
	s.cbc.noteRoster(namf.Roster{Nodes: []namf.Node{s.node}}, nil)
	s.cbc.Notify(namf.Notification{Instance: s.node.Instance, Message: indication})
}

// Send is [CBC.Send]. The node is asked at the next step.
func (s *Simulated) Send(planned Planned) (Result, error) {
	submitted := &submission{Planned: planned}
	if err := s.cbc.submit(submitted); err != nil {
		return Result{}, err
	}
	return s.cbc.resultOf(submitted)
}

// Cancel is [CBC.Cancel]. The node is asked at the next step.
func (s *Simulated) Cancel(id uint64) error {
	return s.cbc.commit(func(ch *change) error { return ch.end(id, Cancelled) })
}

// IsLive reports whether any warning of an alert should be on the air.
func (s *Simulated) IsLive(id uint64) bool {
	if a := s.cbc.open[id]; a != nil {
		for _, w := range a.Warnings {
			if a.wantsOnAir(w, s.cbc.now()) {
				return true
			}
		}
	}
	return false
}

// Step sends the requests that are due, and returns how long it is until the next step.
// That is zero if it has sent any, as their answers may call for more.
func (s *Simulated) Step() (sleep time.Duration, _ error) {
	orders, sleep := s.cbc.plan()
	for _, o := range orders {
		if err := s.carryOut(o); err != nil {
			return 0, fmt.Errorf("%s: %w", o.Warning.Key, err)
		}
		sleep = 0
	}
	return sleep, nil
}

func (s *Simulated) carryOut(o *order) error {
	transfers, err := o.transfers(s.cbc.now())
	if err != nil {
		return err
	}
	for _, t := range transfers {
		response, err := free5gc.Parse(s.exchange(t.PDU))
		if err != nil {
			return err
		}
		if indication, isRejected := response.(*free5gc.ErrorIndication); isRejected {
			return fmt.Errorf("the node rejects the request (%s)", indication.Cause)
		}
		s.cbc.Notify(namf.Notification{Instance: s.node.Instance, Request: t.Request, Message: response})
	}
	return nil
}
