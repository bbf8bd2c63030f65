package namf

import (
	"context"
	"errors"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/ocudu"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// MaxWatch is how long [NodeWatcher.WatchNodes] waits for a change.
const MaxWatch = 20 * time.Second

// ErrNoRoster says that the AMF is not our gateway, and does not tell which nodes it has.
var ErrNoRoster = errors.New("the AMF does not publish its nodes")

// A NodeWatcher tells which nodes there are, which Namf has no service for. It gives
// the whole state and not events, so a caller that misses an answer loses nothing.
type NodeWatcher interface {
	// WatchNodes returns the roster as the caller with that nfId sees it. If after is the
	// current version, it first waits for a change, or for [MaxWatch].
	WatchNodes(ctx context.Context, caller string, after Version) (Roster, error)
}

// A Version names one state of the roster. None is empty, and none is used again
// after the gateway has restarted.
type Version string

// An Instance names one NG Setup on one association. A node that sets up again has a
// new one, and may have lost its warnings. None is used again after the gateway has restarted.
type Instance string

// A Roster has the nodes that take broadcasts.
type Roster struct {
	Version Version
	// Nodes is in the order of joining. Two of them may have the same ID.
	Nodes []Node
	// AMFFault says why the AMF behind the gateway cannot be reached. It is empty if it can, or if there is none.
	AMFFault string
	// Subscribed says that the caller has a subscription to the nodes' answers.
	Subscribed bool
	// StandInFor has the ids, or patterns for the names, of the nodes in whose place the gateway
	// broadcasts. Such a node broadcasts nothing while it is not in Nodes.
	StandInFor []string
	// TakesBatches says that the [Client] which has fetched it can serve as a [Batcher].
	TakesBatches bool
}

// A Node is a gNB or an ng-eNB in a [Roster].
type Node struct {
	ID       free5gc.NodeID
	Instance Instance
	Name     string
	// Peer is the address that the node's association comes from.
	Peer string
	// TAIs can change under one Instance, by a RAN Configuration Update.
	TAIs []rrc.TAI
	// Losses goes up whenever the caller can no longer trust what the node has told it: at a
	// PWS Restart or Failure Indication, when another caller replaces or cancels its warnings,
	// when another caller's unanswered ETWS warning may have displaced its own, and when a
	// notification to it is lost. The answers to requests that the caller made before it
	// saw the new value may be out of date too.
	Losses uint64
	// ETWS has the ETWS warnings of all callers that the node has confirmed, the oldest first.
	ETWS []ETWSWarning
	// OCUDU is present if the gateway takes the node for one.
	OCUDU rrc.Optional[ocudu.GNB]
}

// TAIsOf returns the tracking areas that a node has announced, once for each of their networks.
func TAIsOf(setup *free5gc.NGSetupRequest) []rrc.TAI {
	var tais []rrc.TAI
	for _, area := range setup.TrackingAreas {
		for _, network := range area.Networks {
			tais = append(tais, rrc.TAI{PLMN: network.PLMN, TAC: area.TAC})
		}
	}
	return tais
}

// An ETWSWarning is one that a node has confirmed, and that is neither cancelled nor
// over. A cell broadcasts only one at a time, so a later one takes cells from it.
type ETWSWarning struct {
	// Caller is the nfId of the sender. It may be empty.
	Caller string
	Key    cbs.Key
	// Cells has the cells in which it is the latest. It is never empty.
	Cells []rrc.CGI
	// Since is when the node confirmed it.
	Since time.Time
	// Until is when its broadcasts run out. It is zero if they go on until it is cancelled.
	Until time.Time
}
