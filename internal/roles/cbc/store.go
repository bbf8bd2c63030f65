package cbc

import (
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// writesPerOpening bounds the heap: until it is closed, bbolt keeps a note of
// each page that it has written, and the history only grows.
const writesPerOpening = 4096

// A store is the file of alerts.
type store struct {
	path string

	mu     sync.Mutex
	db     *bolt.DB
	writes int // since db was opened
	closed bool
}

func openStore(path string) (_ *store, nfID string, err error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, "", err
	}
	s := &store{path: path}
	if err := s.open(os.O_CREATE); err != nil {
		return nil, "", err
	}
	err = s.db.Update(func(t *bolt.Tx) error {
		if t.Bucket(meta) == nil {
			if err := create(t); err != nil {
				return err
			}
		}
		if version := string(t.Bucket(meta).Get([]byte("version"))); version != strconv.Itoa(formatVersion) {
			return fmt.Errorf("it has format %q, and this nrcast reads %d; use a newer one", version, formatVersion)
		}
		nfID = string(t.Bucket(meta).Get([]byte("nfId")))
		return nil
	})
	if err != nil {
		return nil, "", errors.Join(fmt.Errorf("%s: %w", path, err), s.close())
	}
	return s, nfID, nil
}

func (s *store) open(flags int) error {
	db, err := bolt.Open(s.path, 0o600, &bolt.Options{Timeout: time.Second, OpenFile: func(name string, _ int, mode os.FileMode) (*os.File, error) {
		return os.OpenFile(name, os.O_RDWR|flags, mode)
	}})
	if errors.Is(err, bolterrors.ErrTimeout) {
		err = errors.New("another nrcast has it open")
	}
	if err != nil {
		return fmt.Errorf("%s: %w", s.path, err)
	}
	s.db, s.writes = db, 0
	return nil
}

// renew opens the file again when that is due. If it fails, the next use tries again.
func (s *store) renew() error {
	if s.writes < writesPerOpening || s.closed {
		return nil
	}
	if err := s.db.Close(); err != nil {
		return err
	}
	return s.open(0)
}

func (s *store) close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closed = true
	return s.db.Close()
}

// update returns once the change is on disk.
func (s *store) update(do func(tx) error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	err := s.renew()
	if err == nil {
		s.writes++
		err = s.db.Update(func(t *bolt.Tx) error { return do(tx{t}) })
	}
	if _, isRefusal := errors.AsType[*httpapi.ProblemError](err); err == nil || isRefusal {
		return err
	}
	return httpapi.Problemf(http.StatusInsufficientStorage, "", "nothing is changed, as the store cannot be written: %v", err)
}

func (s *store) view(do func(tx) error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.renew(); err != nil {
		return err
	}
	return s.db.View(func(t *bolt.Tx) error { return do(tx{t}) })
}
