package cbc

import (
	"errors"
	"fmt"
	"net/http"
	"os"
	"runtime/debug"
	"sync"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// A Disk lets a test change how the store is written. The zero value changes nothing.
type Disk struct {
	// NoSync skips fsync. What is written then outlasts the process, but not the machine.
	NoSync bool
	// Fault is called before each commit of an open store. If it returns an error, the write fails.
	Fault func() error
}

// A storage runs transactions on the alerts. It is a [store], or for a simulation a [memoryStore].
type storage interface {
	view(func(tx) error) error
	update(func(tx) error) error
	close() error
}

// A store is the bbolt file that keeps the alerts. buckets.go describes its content.
// The file is locked from openStore until close.
type store struct {
	path string
	disk Disk

	mu   sync.Mutex
	db   *bolt.DB
	file *os.File // the one that db has open
	// broken is set once bbolt has panicked. It may still hold its own locks, so it is not called again.
	broken error
}

// damaged returns the error for a file that is not as it was written.
func damaged(path string, cause error) error {
	const remedy = "stop nrcast and restore the file from a backup, or move it away to start without its alerts"
	return fmt.Errorf("%s is damaged (%w); %s", path, cause, remedy)
}

func (s *store) close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.broken != nil {
		_ = s.file.Close() // fails only if it is closed already
		return nil
	}
	return s.db.Close()
}

// update runs a transaction, and returns once it is on disk. If do refuses with an
// HTTP problem, that is returned as it is. Any other failure becomes a 507.
func (s *store) update(do func(tx) error) error {
	err := s.write(func(t tx) error {
		if err := do(t); err != nil || s.disk.Fault == nil {
			return err
		}
		return s.disk.Fault()
	})
	if err == nil || isProblem(err) {
		return err
	}
	return httpapi.Problemf(http.StatusInsufficientStorage, "",
		"nothing is changed, as the store cannot be written: %v", err)
}

func isProblem(err error) bool {
	_, found := errors.AsType[*httpapi.ProblemError](err)
	return found
}

func (s *store) write(do func(tx) error) error {
	return s.guarded(func() error {
		return s.db.Update(func(t *bolt.Tx) error {
			if err := s.checkInPlace(t.Size()); err != nil {
				return err
			}
			return transact(t, do)
		})
	})
}

// view runs a transaction that only reads.
func (s *store) view(do func(tx) error) error {
	return s.guarded(func() error {
		return s.db.View(func(t *bolt.Tx) error { return transact(t, do) })
	})
}

// guarded runs a transaction under the lock, and names the file in its error. bbolt trusts
// the file that it has mapped: a bad page is a panic, and a missing one a memory fault.
func (s *store) guarded(transaction func() error) (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.broken != nil {
		return s.broken
	}

	before := debug.SetPanicOnFault(true)
	defer debug.SetPanicOnFault(before)
	defer func() {
		if cause := recover(); cause != nil {
			s.broken = damaged(s.path, fmt.Errorf("a page cannot be read: %.200s", fmt.Sprint(cause)))
			err = s.broken
		}
	}()

	err = transaction()
	switch {
	case err == nil || isProblem(err):
		return err
	case showsDamage(err):
		return damaged(s.path, err)
	}
	return fmt.Errorf("%s: %w", s.path, err)
}

// showsDamage reports whether a transaction has met something that we never write.
func showsDamage(err error) bool {
	_, isBadContent := errors.AsType[damageError](err)
	return isBadContent || errors.Is(err, bolterrors.ErrIncompatibleValue) || errors.Is(err, errCutShort)
}

// checkInPlace returns an error if the open file has been removed, replaced or cut below size. A write to it would
// succeed, and be gone at the next start.
func (s *store) checkInPlace(size int64) error {
	opened, err := s.file.Stat()
	if err != nil {
		return err
	}
	if named, err := os.Stat(s.path); err != nil || !os.SameFile(opened, named) {
		return errors.New("it has been removed or replaced; put it back, or restart nrcast")
	}
	if opened.Size() < size {
		return errCutShort
	}
	return nil
}
