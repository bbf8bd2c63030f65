package gateway

import (
	"crypto/sha256"
	"net/http"
	"slices"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A warningRequest is what the gateway keeps of a transfer until the nodes have answered.
type warningRequest struct {
	// number is the transfer's place among all transfers.
	number uint64
	caller string
	id     namf.RequestID
	// audience is nil if no answers are wanted.
	audience audience

	subject  subject
	digest   [sha256.Size]byte
	key      cbs.Key
	isCancel bool
	isETWS   bool
	hasArea  bool
	// endsOthers is true of Cancel-All, and of a start without the concurrent indicator.
	endsOthers bool
	// isAlarmOnly says that it has no text.
	isAlarmOnly bool
	// duration is how long the broadcasts last by their count. It is absent if they have none.
	duration rrc.Optional[time.Duration]
}

// parseWarningRequest refuses every PDU but the two that a CBC may send to a node.
func parseWarningRequest(t namf.Transfer) (*warningRequest, error) {
	message, err := free5gc.Parse(t.PDU)
	start, isStart := message.(*free5gc.WriteReplaceWarningRequest)
	cancel, isCancel := message.(*free5gc.PWSCancelRequest)
	if err != nil || (!isStart && !isCancel) {
		return nil, httpapi.Problemf(http.StatusBadRequest, "MANDATORY_IE_INCORRECT",
			"the NGAP part is not a Write-Replace Warning Request or a PWS Cancel Request")
	}

	w := &warningRequest{
		caller:   t.Caller,
		id:       t.Request,
		subject:  subjectOf(message),
		key:      namf.KeyOf(message),
		isCancel: isCancel,
	}
	asked := t.PDU
	if isCancel {
		w.hasArea = cancel.Area != nil
		w.endsOthers = cancel.All
	} else {
		w.isETWS = start.WarningType.Present || start.ID.IsETWS()
		w.endsOthers = !start.Concurrent
		w.duration = durationOf(start)
		w.isAlarmOnly = len(start.Contents) == 0
		asked = forOneBroadcast(*start, t.PDU) // a repeat asks only for the broadcasts that are left
	}
	w.digest = sha256.Sum256(slices.Concat(asked, []byte(t.Caller)))
	return w, nil
}

func durationOf(start *free5gc.WriteReplaceWarningRequest) rrc.Optional[time.Duration] {
	if len(start.Contents) == 0 {
		return rrc.Some(primaryDuration)
	}
	if start.Broadcasts == 0 {
		return rrc.Optional[time.Duration]{}
	}
	counted := time.Duration(start.Broadcasts) * start.RepetitionPeriod
	if start.WarningType.Present {
		return rrc.Some(max(counted, primaryDuration))
	}
	return rrc.Some(counted)
}

// forOneBroadcast encodes a start with a count of 1. If that fails, the PDU stands for itself.
func forOneBroadcast(start free5gc.WriteReplaceWarningRequest, pdu []byte) []byte {
	start.Broadcasts = 1
	encoded, err := free5gc.Marshal(&start)
	if err != nil {
		return pdu
	}
	return encoded
}

// notification returns what the caller is told of a result at a node.
func (w *warningRequest) notification(n *node, r result) namf.Notification {
	notification := namf.Notification{Node: n.id, Instance: n.instance, Request: w.id}
	if r.failure != "" {
		notification.Failure = &namf.Failure{Key: w.key, Cancel: w.isCancel, Reason: r.failure, Detail: r.detail()}
		return notification
	}
	notification.Message = r.message
	notification.PDU = r.pdu
	return notification
}
