package cbc_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"testing/synctest"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

var home = rrc.PLMN{MCC: "208", MNC: "93"}

// A fakeAMF is our gateway or, without a roster, another AMF. Its nodes run the real warning procedures.
type fakeAMF struct {
	namf.Service // the MBS methods are not called
	requests     atomic.Int64

	mu        sync.Mutex
	hasRoster bool
	isDown    bool
	coreFault string
	// onWatch, if set, can fail or hold up a request for the roster.
	onWatch    func(ctx context.Context, after namf.Version) error
	refusesLTE bool
	takenKey   cbs.Key
	nodes      []*fakeNode
	version    int
	changed    chan struct{}
	notify     func(namf.Notification)
}

// A fakeNode has a cell in each of its tracking areas. Those of gNB 1 are 0x10, 0x11 and so on.
type fakeNode struct {
	id    free5gc.NodeID
	name  string
	tais  []rrc.TAI
	all   *pws.Cells
	cells []*pws.Cell

	instance namf.Instance // empty while it is away
	losses   uint64
	etws     []namf.ETWSWarning
	isMute   bool // it carries out requests, and does not answer
	starts   int  // of a text in a cell, each of which pages the phones
	triggers []sentTrigger
}

func newFakeAMF() *fakeAMF { return &fakeAMF{hasRoster: true, changed: make(chan struct{})} }

// change makes a change to the network, and lets the CBC act on it.
func (a *fakeAMF) change(do func()) {
	a.mu.Lock()
	do()
	a.version++
	close(a.changed)
	a.changed = make(chan struct{})
	a.mu.Unlock()
	synctest.Wait()
}

func (a *fakeAMF) setCallback(notify func(namf.Notification)) { a.change(func() { a.notify = notify }) }

// add connects a new gNB.
func (a *fakeAMF) add(id uint32, tacs ...rrc.TAC) *fakeNode {
	n := &fakeNode{id: free5gc.NodeID{PLMN: home, ID: id, Bits: 32}, name: "lab"}
	n.all = pws.NewCells(func(event pws.Event) {
		if event.Kind == pws.Started && event.SIB != rrc.TypeSIB6 {
			n.starts++
		}
	})
	for i, tac := range tacs {
		cgi := rrc.CGI{PLMN: home, Cell: rrc.CellIdentity(int(id)<<4 + i)}
		cell, _ := n.all.Add(pws.CellConfig{CGI: cgi, TAC: tac}) // the configuration is valid
		n.cells = append(n.cells, cell)
		n.tais = append(n.tais, rrc.TAI{PLMN: home, TAC: tac})
	}
	a.change(func() { a.nodes = append(a.nodes, n) })
	a.connect(n)
	return n
}

func (a *fakeAMF) connect(n *fakeNode) {
	a.change(func() { n.instance = namf.Instance(fmt.Sprint(a.version)) })
}

func (a *fakeAMF) disconnect(n *fakeNode) { a.change(func() { n.instance = "" }) }

// resetCell has the first cell of a node lose its warnings.
func (a *fakeAMF) resetCell(n *fakeNode, hasFailed bool) {
	a.change(func() {
		n.cells[0].Reset(0, hasFailed)
		n.losses++
	})
	if !a.hasRoster {
		cells := []rrc.CGI{n.cells[0].Config().CGI}
		a.notify(namf.Notification{Message: &free5gc.PWSRestartIndication{Node: n.id, Cells: cells}})
	}
}

// air returns the warnings in each cell of a node.
func (a *fakeAMF) air(n *fakeNode) [][]cbs.Key {
	a.mu.Lock()
	defer a.mu.Unlock()
	keys := make([][]cbs.Key, len(n.cells))
	for i, cell := range n.cells {
		for notification := range cell.Notifications() {
			keys[i] = append(keys[i], notification.Key)
		}
	}
	return keys
}

func (a *fakeAMF) startsAt(n *fakeNode) int {
	a.mu.Lock()
	defer a.mu.Unlock()
	return n.starts
}

var errRefused = errors.New("connection refused")

func (a *fakeAMF) Subscribe(context.Context, namf.Subscription) (string, error) { return "1", nil }
func (a *fakeAMF) Unsubscribe(context.Context, string) error                    { return nil }

func (a *fakeAMF) WatchNodes(ctx context.Context, _ string, after namf.Version) (namf.Roster, error) {
	a.mu.Lock()
	onWatch := a.onWatch
	a.mu.Unlock()
	if onWatch != nil {
		if err := onWatch(ctx, after); err != nil {
			return namf.Roster{}, err
		}
	}
	for {
		roster, changed, err := a.roster()
		if err != nil || roster.Version != after {
			return roster, err
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return namf.Roster{}, ctx.Err()
		}
	}
}

func (a *fakeAMF) roster() (_ namf.Roster, changed <-chan struct{}, _ error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.isDown {
		return namf.Roster{}, nil, errRefused
	}
	if !a.hasRoster {
		return namf.Roster{}, nil, namf.ErrNoRoster
	}
	roster := namf.Roster{Version: namf.Version(fmt.Sprint(a.version)), AMFFault: a.coreFault, Subscribed: true}
	for _, n := range a.nodes {
		if n.instance != "" {
			roster.Nodes = append(roster.Nodes, namf.Node{
				ID: n.id, Instance: n.instance, Name: n.name, Peer: "192.0.2.1:1",
				TAIs: n.tais, Losses: n.losses, ETWS: n.etws,
			})
		}
	}
	return roster, a.changed, nil
}

func (a *fakeAMF) Transfer(_ context.Context, t namf.Transfer) (namf.TransferResult, error) {
	request, err := free5gc.Parse(t.PDU)
	if err != nil {
		return namf.TransferResult{}, err
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.isDown {
		return namf.TransferResult{}, errRefused
	}
	if a.refusesLTE && t.RAT.Value == rrc.EUTRA {
		return namf.TransferResult{}, httpapi.Problemf(http.StatusForbidden, "", "no E-UTRA here")
	}
	if namf.KeyOf(request) == a.takenKey {
		return namf.TransferResult{}, httpapi.Problemf(http.StatusConflict, namf.KeyInUse, "another caller has the key")
	}

	for _, n := range a.nodes {
		if !n.isAddressed(t) {
			continue
		}
		a.requests.Add(1)
		answer := namf.Notification{Node: n.id, Message: n.answer(request)}
		if a.hasRoster {
			answer.Instance = n.instance
			answer.Request = t.Request
		}
		if !n.isMute {
			a.notify(answer)
		}
	}
	return namf.TransferResult{}, nil
}

func (n *fakeNode) isAddressed(t namf.Transfer) bool {
	switch {
	case n.instance == "":
		return false
	case t.Instances != nil:
		return slices.Contains(t.Instances, n.instance)
	case t.Nodes != nil:
		return slices.Contains(t.Nodes, n.id)
	}
	isServed := func(tai rrc.TAI) bool { return slices.Contains(n.tais, tai) }
	return t.RAT.Value == rrc.NR && (t.TAIs == nil || slices.ContainsFunc(t.TAIs, isServed))
}

func (n *fakeNode) answer(request free5gc.Message) free5gc.Message {
	if start, ok := request.(*free5gc.WriteReplaceWarningRequest); ok {
		n.noteTrigger(start.WriteReplace)
		completed := n.all.WriteReplace(0, start.WriteReplace)
		return &free5gc.WriteReplaceWarningResponse{Key: start.Key, Completed: completed}
	}
	cancel := request.(*free5gc.PWSCancelRequest).Cancel
	return &free5gc.PWSCancelResponse{Key: cancel.Key, Cancelled: n.all.Cancel(0, cancel)}
}

// countOut has a node make all the broadcasts that it was asked for.
func (a *fakeAMF) countOut(n *fakeNode) {
	a.change(func() {
		for _, cell := range n.cells {
			for _, notification := range slices.Collect(cell.Notifications()) {
				for notification.Running() {
					cell.Broadcasted(0, notification)
				}
			}
		}
	})
}
