package mbs

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// A Request is a session with its service area, ready for the AMF.
type Request struct {
	namf.Broadcast
	// Notes says how the places were read, and how the shapes were enlarged to fit their coding.
	Notes []string

	network *Network
}

// NewRequest reads the places of a session. Each shape becomes an intended service area,
// and no places at all mean every cell. A cell that cannot be read gives a [CellError].
func (n *Network) NewRequest(tmgi rrc.TMGI, places alert.Places) (Request, error) {
	request := Request{network: n}
	request.TMGI = tmgi.In(n.PLMN)
	request.Slice = n.Slice
	request.CellTAIs = make(map[rrc.CGI]rrc.TAI)

	var location free5gc.Location
	var advice []string
	for _, text := range places.Cells {
		cell, tai, err := n.readCell(text)
		if err != nil {
			return Request{}, err
		}
		location.Cells = append(location.Cells, cell)
		request.CellTAIs[cell] = tai
		cellText, _, _ := strings.Cut(text, "@")
		advice = append(advice, n.CellAdvice([]string{cellText})...)
	}

	places.Cells = nil // the rest is read as for an alert
	area, notes, err := places.Read(n.PLMN)
	if err != nil {
		return Request{}, err
	}
	location.TAIs = area.TAIs
	growths, err := location.AddShapes(area.Shapes...)
	if err != nil {
		return Request{}, err
	}
	for i, growth := range growths {
		notes = append(notes, fmt.Sprintf("area %d is %s", i+1, growth))
	}

	request.Area = free5gc.ServiceArea{location}
	request.Notes = slices.Concat(notes, advice)
	return request, nil
}

// Start starts the session. The result has the request's notes before the AMF's.
func (r Request) Start(ctx context.Context, amf namf.Client) (namf.BroadcastResult, error) {
	r.Transfer = free5gc.DefaultTransfer()
	return r.send(ctx, amf, func() (namf.BroadcastResult, error) { return amf.CreateContext(ctx, r.Broadcast) })
}

// Update gives the request's area to the session that the AMF knows as ref.
func (r Request) Update(ctx context.Context, amf namf.Client, ref string) (namf.BroadcastResult, error) {
	return r.send(ctx, amf, func() (namf.BroadcastResult, error) { return amf.UpdateContext(ctx, ref, r.Broadcast) })
}

// send makes the call, unless the area is out of reach. Our gateway checks that too, but
// its configuration may lack the cells that the sender's has.
func (r Request) send(
	ctx context.Context, amf namf.Client, call func() (namf.BroadcastResult, error),
) (namf.BroadcastResult, error) {
	reachNotes, err := r.checkReach(ctx, amf)
	if err != nil {
		return namf.BroadcastResult{}, err
	}
	result, err := call()
	if err != nil {
		return namf.BroadcastResult{}, err
	}

	onlyOurs := slices.DeleteFunc(reachNotes, func(note string) bool { return slices.Contains(result.Notes, note) })
	result.Notes = slices.Concat(r.Notes, onlyOurs, result.Notes)
	return result, nil
}

func (r Request) checkReach(ctx context.Context, amf namf.Client) ([]string, error) {
	if len(r.network.Cells) == 0 {
		return nil, nil
	}
	roster, err := amf.WatchNodes(ctx, "", "")
	if err != nil {
		// The AMF may have any gNB. If it is away, the request itself will say so.
		roster.Nodes = []namf.Node{{ID: free5gc.NodeID{Kind: free5gc.GNB}, TAIs: r.TAIsOf(r.Area[0])}}
	}
	return r.network.CheckReach(r.Broadcast, roster.Nodes)
}
