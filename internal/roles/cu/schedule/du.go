package schedule

import (
	"bytes"
	"fmt"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/ocudu"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

const (
	// overdueAfter is how long a DU may take to answer before its cell counts as failed.
	overdueAfter = 2 * time.Second
	// giveUpAfter is how long a late answer is still awaited.
	giveUpAfter = 10 * time.Second
	// window is how many requests can await a DU's answer. F1AP has only 256 transaction ids.
	window = 32
	// maxCellsInRequest keeps a request's list of cells within the room that [ocudu.MaxTextOctets] leaves for it.
	maxCellsInRequest = 16
)

// A Kind is what a request asks for.
type Kind int

// WriteReplace is a Write-Replace Warning Request. The others are a PWS Cancel Request.
const (
	WriteReplace Kind = iota
	Cancel
	CancelAll
)

// A Request is one to send to a DU.
type Request struct {
	DU    *DU
	Kind  Kind
	Cells []rrc.CGI
	// Key is zero for CancelAll. Where the segments are of several warnings, it is that of the first.
	Key        cbs.Key
	SIB        rrc.SIBType
	Segments   [][]byte
	Period     time.Duration
	Broadcasts int

	made, sent time.Duration
	parts      []*part // one for each cell
}

func (r *Request) String() string {
	if r.Kind == WriteReplace {
		return "the Write-Replace Warning Request for " + r.SIB.String()
	}
	return "the PWS Cancel Request"
}

// asksTheSame reports whether two requests differ only in their cells.
func (r *Request) asksTheSame(other *Request) bool {
	sameSubject := r.Kind == other.Kind && r.Key == other.Key && r.SIB == other.SIB
	sameRepetition := r.Period == other.Period && r.Broadcasts == other.Broadcasts
	return sameSubject && sameRepetition && slices.EqualFunc(r.Segments, other.Segments, bytes.Equal)
}

// A part is what a request means for one of its cells.
type part struct {
	cell    *cell
	entries []*entry
	// onOutcome, if set, takes the outcome.
	onOutcome func(now time.Duration, result outcome)
}

// An outcome is what has become of a request in one cell.
type outcome struct {
	answered   bool
	done       bool // whether the cell has started the warning, or stopped it
	broadcasts int  // of a cancelled warning, or 0 if the DU does not know
}

// A DU is one association with a gNB-DU.
type DU struct {
	// Name is for the log.
	Name string
	// OCUDU says that its cells are each an [ocudu.DU].
	OCUDU bool

	clock  frameClock
	unsent []*Request
	sent   []*Request
}

// ask queues a request for one cell. Cells that need the same thing share a request.
func (du *DU) ask(now time.Duration, request Request, p *part) {
	cgi := p.cell.identity.CGI
	shared := du.joinable(now, &request, cgi)
	if shared == nil {
		shared = &request
		shared.DU = du
		shared.made = now
		du.unsent = append(du.unsent, shared)
	}
	shared.Cells = append(shared.Cells, cgi)
	shared.parts = append(shared.parts, p)
	for _, e := range p.entries {
		e.awaited = shared
	}
}

// joinable returns an unsent request that a cell can join without overtaking another of its own, or nil.
func (du *DU) joinable(now time.Duration, request *Request, cgi rrc.CGI) *Request {
	for _, r := range slices.Backward(du.unsent) {
		if r.made != now || slices.Contains(r.Cells, cgi) {
			return nil
		}
		if len(r.Cells) < maxCellsInRequest && r.asksTheSame(request) {
			return r
		}
	}
	return nil
}

// takeSendable returns as many unsent requests as the window has room for.
func (du *DU) takeSendable(now time.Duration) []*Request {
	count := min(len(du.unsent), window-len(du.sent))
	requests := slices.Clone(du.unsent[:count])
	du.unsent = slices.Delete(du.unsent, 0, count)
	for _, r := range requests {
		r.sent = now
	}
	du.sent = append(du.sent, requests...)
	return requests
}

// Answered takes the cells that a DU names in its response to the request.
func (r *Request) Answered(now time.Duration, cells []pws.CellReport) {
	if !r.close() {
		return
	}
	// The list of completed cells is optional (TS 38.473 §9.2.4.2). Only OCUDU means failure by its absence.
	acknowledgesAll := r.Kind == WriteReplace && len(cells) == 0 && !r.DU.OCUDU
	for _, p := range r.parts {
		result := outcome{answered: true, done: acknowledgesAll}
		isThisCell := func(report pws.CellReport) bool { return report.CGI == p.cell.identity.CGI }
		if i := slices.IndexFunc(cells, isThisCell); i >= 0 {
			result.done = true
			result.broadcasts = cells[i].Broadcasts
		}
		if r.Kind == WriteReplace && !result.done {
			p.cell.fault(r.refusal())
		}
		p.finish(now, result)
	}
}

func (r *Request) refusal() error {
	err := fmt.Errorf("%s has left the cell out of its answer to %s", r.DU.Name, r)
	if r.DU.OCUDU {
		return fmt.Errorf("%w; %s", err, ocudu.SIBAdvice)
	}
	return err
}

// Failed notes that no response to the request will come.
func (r *Request) Failed(now time.Duration, cause error) {
	if !r.close() {
		return
	}
	for _, p := range r.parts {
		p.cell.fault(fmt.Errorf("%s to %s has failed: %w", r, r.DU.Name, cause))
		p.finish(now, outcome{})
	}
}

// close ends the wait for a request, and reports whether it was awaited.
func (r *Request) close() bool {
	i := slices.Index(r.DU.sent, r)
	if i >= 0 {
		r.DU.sent = slices.Delete(r.DU.sent, i, i+1)
	}
	return i >= 0
}

func (p *part) finish(now time.Duration, result outcome) {
	for _, e := range p.entries {
		e.awaited = nil
	}
	if p.onOutcome != nil {
		p.onOutcome(now, result)
	}
}

func (du *DU) giveUpUnanswered(now time.Duration) {
	for len(du.sent) > 0 && now-du.sent[0].sent >= giveUpAfter {
		request := du.sent[0]
		cause := fmt.Errorf("no answer in %v", giveUpAfter)
		if request.Kind != WriteReplace {
			cause = fmt.Errorf("%w; if this is OCUDU's DU, name it in f1.ocudu", cause)
		}
		request.Failed(now, cause)
	}
}

func (du *DU) giveUpAll(now time.Duration) {
	for _, r := range slices.Concat(du.sent, du.unsent) {
		for _, p := range r.parts {
			p.finish(now, outcome{})
		}
	}
	du.sent = nil
	du.unsent = nil
}
