package scenario

import (
	"cmp"
	"runtime"
	"slices"
	"sort"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
	"github.com/nrcast/nrcast/ue"
)

// A broadcast does not depend on who hears it. So the node runs ahead, each cell keeps what it
// has sent, and the phones catch up one after another. A phone is then fetched from memory once
// for many transmissions, and as none affects another, any number of cores gives the same result.
//
// Whatever moves a phone, or looks at what it has done, has to call catchUp first.

const (
	// maxLead is how far the node runs ahead of the phones.
	maxLead = 30 * time.Second
	// phonesInJob is how many a core takes at a time.
	phonesInJob = 256
)

// A backlog has the transmissions of a cell that its phones have yet to be given.
type backlog struct {
	sent    []plugin.Transmission
	pagings []int // where in sent they are
}

func (b *backlog) add(tx plugin.Transmission) {
	if tx.Channel == rrc.ChannelShortMessage || tx.Channel == rrc.ChannelLTEPaging {
		b.pagings = append(b.pagings, len(b.sent))
	}
	b.sent = append(b.sent, tx)
}

func (b *backlog) clear() {
	b.sent = b.sent[:0]
	b.pagings = b.pagings[:0]
}

// A sleep is what a phone may be spared: all but the paging at its occasion, until it wakes by itself.
// The zero value is that of a phone that is awake.
type sleep struct {
	occasion ue.Occasion
	until    rrc.Slot
}

// next returns the index of the first transmission, from an index on, that a sleep does not spare a phone.
func (b *backlog) next(from int, s *sleep) int {
	if from == len(b.sent) || b.sent[from].Slot >= s.until {
		return from
	}
	end := len(b.sent)
	if b.sent[end-1].Slot >= s.until {
		end = sort.Search(end, func(i int) bool { return b.sent[i].Slot >= s.until })
	}
	first, _ := slices.BinarySearch(b.pagings, from)
	for _, i := range b.pagings[first:] {
		if b.sent[i].Slot%s.occasion.Cycle == s.occasion.Offset {
			return min(i, end)
		}
	}
	return end
}

// startListening decides how the phones will be given what is sent.
func (r *run) startListening() {
	for range max(1, cmp.Or(r.Cores, runtime.GOMAXPROCS(0))) {
		r.decoders = append(r.decoders, new(ue.Decoder))
	}

	// A timeline is told in order of time, and a request for a SIB changes what is sent next.
	isOnDemand := func(sib sibbuilder.SIB) bool { return sib.OnDemand }
	hasOnDemand := func(c plugin.CellConfig) bool { return slices.ContainsFunc(c.SIBs, isOnDemand) }
	r.inLockstep = r.OnEntry != nil || slices.ContainsFunc(r.gnb.Node.Cells, hasOnDemand)
}

func (r *run) transmit(tx plugin.Transmission) {
	if r.Capture != nil {
		r.Capture.Air(r.start.Add(r.air.Elapsed(tx.Slot)), tx)
	}
	c := r.cellsByID[tx.Cell.Cell]
	if len(c.phones) == 0 {
		return
	}
	c.backlog.add(tx)
	if r.inLockstep {
		r.listen(c.phones, r.decoders[0])
		c.backlog.clear()
	}
}

// catchUp gives all phones what has been sent so far.
func (r *run) catchUp() {
	var jobs [][]*phone
	phones := 0
	for _, c := range r.cells {
		if len(c.backlog.sent) > 0 {
			jobs = slices.AppendSeq(jobs, slices.Chunk(c.phones, phonesInJob))
			phones += len(c.phones)
		}
	}

	var taken atomic.Int64
	work := func(decoder *ue.Decoder) {
		for i := int(taken.Add(1)); i <= len(jobs) && !r.isStopped(); i = int(taken.Add(1)) {
			r.listen(jobs[i-1], decoder)
		}
	}
	var others sync.WaitGroup
	for core := 1; core < min(len(r.decoders), phones/phonesInJob); core++ {
		others.Go(func() { work(r.decoders[core]) })
	}
	work(r.decoders[0])
	others.Wait()

	for _, c := range r.cells {
		c.backlog.clear()
	}
}

// listen takes each phone through its cell's backlog. Unless the run is in lockstep, it changes
// only what belongs to those phones.
func (r *run) listen(phones []*phone, decoder *ue.Decoder) {
	for _, p := range phones {
		b := &p.cell.backlog
		for i := b.next(0, &p.sleep); i < len(b.sent); i = b.next(i+1, &p.sleep) {
			if tx := &b.sent[i]; !p.misses(tx) {
				r.report(p, decoder.Receive(p.UE, tx.Slot, tx.Channel, tx.Payload))
				r.noteSleep(p)
			}
		}
	}
}

func (r *run) noteSleep(p *phone) {
	p.sleep = sleep{}
	if occasion, isAsleep := p.Asleep(); isAsleep && !r.neverSleep {
		p.sleep = sleep{occasion: occasion, until: p.WakesAt()}
	}
}
