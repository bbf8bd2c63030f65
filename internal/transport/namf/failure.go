package namf

import (
	"time"

	"github.com/nrcast/nrcast/pws/cbs"
)

// AnswerTimeout is how long our gateway waits for a node's response to a warning
// request, from when it was queued or the node last answered an earlier one.
const AnswerTimeout = 3 * time.Second

// A Reason says why a node gives no response to a request. It reads as a sentence about the node.
type Reason string

// The reasons for which a request is not queued, in a [Refusal].
const (
	// Gone is an instance that is not in the roster. It is also the [Failure] of a
	// request whose association has ended, which the node may have carried out.
	Gone Reason = "it has gone"
	// QueueFull is a node that has too many requests of that procedure waiting.
	QueueFull Reason = "it has too many requests unanswered"
)

// The reasons for which a queued request fails, in a [Failure].
const (
	// Rejected is a node that has answered with an Error Indication.
	Rejected Reason = "it has refused the request"
	// TooLarge is a request that was not sent, and never can be on that association.
	TooLarge Reason = "the request is too large for its association"
	// TimedOut is a node that was silent for [AnswerTimeout]. It may have carried the
	// request out, and its response may still follow.
	TimedOut Reason = "it has not answered"
)

// A Refusal is a node for which a transfer was not queued.
type Refusal struct {
	Instance Instance `json:"instance"`
	Reason   Reason   `json:"reason"`
}

// A Failure is a queued request that has got no response.
type Failure struct {
	Key cbs.Key `json:"warning"`
	// Cancel is true of a PWS Cancel Request, and false of a Write-Replace Warning Request.
	Cancel bool   `json:"cancel,omitempty"`
	Reason Reason `json:"reason"`
	// Detail has the cause of an Error Indication. It may be empty.
	Detail string `json:"detail,omitempty"`
}

// String gives the reason with its detail.
func (f Failure) String() string {
	if f.Detail == "" {
		return string(f.Reason)
	}
	return string(f.Reason) + " (" + f.Detail + ")"
}
