package gateway

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/gateway/delivery"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// fileVersion is the format of storedSession and of storedNodes. None of their types can fail to be encoded.
const fileVersion = 1

// storedSession is the content of a session's file, which is named after its reference.
type storedSession struct {
	Version int `json:"version"`
	// Running is absent if the session is to be released.
	Running *runningSession `json:"running,omitzero"`
	// GNBs may have the session, in any of its versions.
	GNBs         []storedID `json:"gnbs,omitzero"`
	ReleaseUntil time.Time  `json:"releaseUntil,omitzero"`
}

type runningSession struct {
	free5gc.BroadcastSessionSetupRequest
	CellTAIs []namf.CellTAI `json:"cellTais,omitzero"`
}

type storedID struct {
	PLMN rrc.PLMN `json:"plmn"`
	ID   uint32   `json:"id"`
	Bits int      `json:"bits"`
}

// storedNodes is the content of nodesFile.
type storedNodes struct {
	Version int          `json:"version"`
	GNBs    []storedNode `json:"gnbs"`
}

type storedNode struct {
	storedID
	Name string    `json:"name,omitzero"`
	Host string    `json:"host,omitzero"`
	TAIs []rrc.TAI `json:"trackingAreas,omitzero"`
	Left time.Time `json:"left,omitzero"`
}

func storedIDOf(id free5gc.NodeID) storedID { return storedID{PLMN: id.PLMN, ID: id.ID, Bits: id.Bits} }

func (s storedID) nodeID() free5gc.NodeID {
	return free5gc.NodeID{Kind: free5gc.GNB, PLMN: s.PLMN, ID: s.ID, Bits: s.Bits}
}

func versionOf(content []byte) (int, error) {
	var file struct {
		Version int `json:"version"`
	}
	err := json.Unmarshal(content, &file)
	if err == nil && file.Version < 1 {
		err = errors.New("it has no version")
	}
	return file.Version, err
}

func storedFormOf(s *delivery.Session, now time.Time) storedSession {
	stored := storedSession{Version: fileVersion}
	if now.Before(s.SweepUntil) {
		stored.ReleaseUntil = s.SweepUntil
	}
	for _, id := range s.Holders(now) {
		stored.GNBs = append(stored.GNBs, storedIDOf(id))
	}
	// In a fixed order, so that a gNB that only reconnects costs no write.
	slices.SortStableFunc(stored.GNBs, func(a, b storedID) int { return cmp.Compare(a.ID, b.ID) })
	if s.Wanted != nil {
		stored.Running = runningFormOf(s.Wanted)
	}
	return stored
}

func runningFormOf(v *delivery.Version) *runningSession {
	return &runningSession{BroadcastSessionSetupRequest: *v.SetupRequest(), CellTAIs: v.ListCellTAIs()}
}

// encode returns nil for a session of which nothing has to outlast a restart.
func (s storedSession) encode() []byte {
	if s.isEmpty() {
		return nil
	}
	content, _ := json.Marshal(s)
	return content
}

func (s storedSession) isEmpty() bool {
	return s.Running == nil && s.GNBs == nil && s.ReleaseUntil.IsZero()
}

func restoreSession(s *delivery.Session, content []byte, now time.Time) error {
	var stored storedSession
	if err := json.Unmarshal(content, &stored); err != nil {
		return err
	}
	if stored.isEmpty() {
		return errors.New("it has no session")
	}
	var holders []free5gc.NodeID
	for _, gnb := range stored.GNBs {
		holders = append(holders, gnb.nodeID())
	}
	s.RestoreHolders(holders, now)
	s.SweepUntil = stored.ReleaseUntil

	running := stored.Running
	if running == nil {
		return nil
	}
	if running.SessionID != s.ID {
		return errors.New("it has another session")
	}
	b := namf.Broadcast{SessionID: s.ID, Slice: running.Slice, Area: running.Area, Transfer: running.Transfer}
	b.CellTAIs = make(map[rrc.CGI]rrc.TAI)
	for _, entry := range running.CellTAIs {
		b.CellTAIs[entry.Cell] = entry.TAI
	}
	s.Wanted = delivery.NewVersion(b)
	_, err := free5gc.Marshal(s.Wanted.SetupRequest())
	return err
}

// encodeNodes returns nil if there are none.
func encodeNodes(nodes []delivery.Description) []byte {
	if len(nodes) == 0 {
		return nil
	}
	stored := storedNodes{Version: fileVersion}
	for _, n := range nodes {
		entry := storedNode{storedID: storedIDOf(n.ID), Name: n.Name, Host: n.Host, TAIs: n.TAIs, Left: n.Left}
		stored.GNBs = append(stored.GNBs, entry)
	}
	content, _ := json.Marshal(stored)
	return content
}

func (f *sessionFolder) restoreNodes(known *delivery.Known, content []byte, now time.Time) error {
	var stored storedNodes
	if err := json.Unmarshal(content, &stored); err != nil {
		return err
	}
	for _, n := range stored.GNBs {
		description := delivery.Description{ID: n.nodeID(), Name: n.Name, Host: n.Host, TAIs: n.TAIs, Left: n.Left}
		if f.expects(description.ID, description.Name) {
			known.RestoreNode(description, now)
		}
	}
	return nil
}
