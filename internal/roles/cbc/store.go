package cbc

import (
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"sync"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

const (
	// writesBeforeReopen bounds the heap. Until its file is closed, bbolt keeps a note
	// of each page that it has written, and the history of alerts only grows.
	writesBeforeReopen = 4096
	// lockTimeout is how long to wait for another process to let go of the file.
	lockTimeout = time.Second
)

// A Disk lets a test change how the store is written. The zero value changes nothing.
type Disk struct {
	// NoSync skips fsync. What is written then outlasts the process, but not the machine.
	NoSync bool
	// Fault is called before each commit of an open store. If it returns an error, the write fails.
	Fault func() error
}

// A store is the bbolt file that keeps the alerts. buckets.go describes its content.
type store struct {
	path string
	disk Disk

	mu     sync.Mutex
	db     *bolt.DB
	writes int // since db was opened
	closed bool
}

// openStore opens the file, and makes it if there is none.
func openStore(path string, disk Disk) (*store, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	s := &store{path: path, disk: disk}
	if err := s.open(os.O_RDWR | os.O_CREATE); err != nil {
		return nil, err
	}

	err := s.db.Update(func(t *bolt.Tx) error { return tx{Tx: t}.prepare() })
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), s.close())
	}
	return s, nil
}

// open opens the file with our own flags, as bbolt's would always create a missing one.
func (s *store) open(flags int) error {
	openFile := func(name string, _ int, mode os.FileMode) (*os.File, error) {
		return os.OpenFile(name, flags, mode)
	}
	db, err := bolt.Open(s.path, 0o600, &bolt.Options{Timeout: lockTimeout, OpenFile: openFile, NoSync: s.disk.NoSync})
	if errors.Is(err, bolterrors.ErrTimeout) {
		return fmt.Errorf("%s: another nrcast has it open", s.path)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", s.path, err)
	}

	s.db = db
	s.writes = 0
	return nil
}

// reopenIfDue closes and opens the file after writesBeforeReopen writes. If that
// fails, the next transaction tries again. The caller holds s.mu.
func (s *store) reopenIfDue() error {
	if s.writes < writesBeforeReopen || s.closed {
		return nil
	}
	if err := s.db.Close(); err != nil {
		return err
	}
	return s.open(os.O_RDWR)
}

func (s *store) close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closed = true
	return s.db.Close()
}

// update runs a transaction, and returns once it is on disk. If do refuses with an
// HTTP problem, that is returned as it is. Any other failure becomes a 507.
func (s *store) update(do func(tx) error) error {
	err := s.write(do)
	if _, isRefusal := errors.AsType[*httpapi.ProblemError](err); err == nil || isRefusal {
		return err
	}
	return httpapi.Problemf(http.StatusInsufficientStorage, "",
		"nothing is changed, as the store cannot be written: %v", err)
}

func (s *store) write(do func(tx) error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.reopenIfDue(); err != nil {
		return err
	}
	s.writes++
	return s.db.Update(func(t *bolt.Tx) error {
		if err := do(tx{Tx: t}); err != nil || s.disk.Fault == nil {
			return err
		}
		return s.disk.Fault()
	})
}

// view runs a transaction that only reads.
func (s *store) view(do func(tx) error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.reopenIfDue(); err != nil {
		return err
	}
	return s.db.View(func(t *bolt.Tx) error { return do(tx{Tx: t}) })
}
