package deliverysim

import (
	"sync"
	"time"
)

// A freezer holds up a process, as SIGSTOP does. The zero value is thawed.
type freezer struct {
	mu       sync.Mutex
	thawing  chan struct{} // nil unless it is frozen
	thawedAt time.Time
}

func (f *freezer) freeze() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.thawing = make(chan struct{})
}

func (f *freezer) thaw() {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.thawing != nil {
		close(f.thawing)
		f.thawing = nil
		f.thawedAt = time.Now()
	}
}

// pass returns once the process runs.
func (f *freezer) pass() {
	f.mu.Lock()
	thawing := f.thawing
	f.mu.Unlock()
	if thawing != nil {
		<-thawing
	}
}

func (f *freezer) hasThawedSince(t time.Time) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.thawedAt.After(t)
}
