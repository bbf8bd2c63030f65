package cbc

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/nrcast/nrcast/internal/roles/statefile"
)

// lockTimeout is how long to wait for another process to let go of the file.
const lockTimeout = time.Second

// openStore checks and opens the file, and makes it if there is none.
func openStore(path string, disk Disk) (*store, error) {
	s := &store{path: path, disk: disk}
	if err := s.createIfMissing(); err != nil {
		return nil, err
	}
	if err := s.checkFile(); err != nil {
		return nil, err
	}
	if err := s.open(bolt.Options{NoSync: disk.NoSync}); err != nil {
		return nil, err
	}
	if err := s.write(tx.prepare); err != nil {
		return nil, errors.Join(err, s.close())
	}
	return s, nil
}

// createIfMissing makes the file if there is none, whole or not at all. An empty file must therefore have lost its
// content, and is refused, whereas bbolt would take it for new.
func (s *store) createIfMissing() error {
	info, err := os.Stat(s.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return statefile.Create(s.path, s.initialize)
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s is not a file; set cbc.store to the path of one", s.path)
	case info.Size() == 0:
		return damaged(s.path, errors.New("it is empty"))
	}
	return nil
}

func (s *store) initialize(draft string) error {
	db, err := bolt.Open(draft, 0o600, &bolt.Options{NoSync: s.disk.NoSync})
	if err != nil {
		return fmt.Errorf("%s: %w", s.path, err)
	}
	return db.Close()
}

// checkFile checks every page before bbolt relies on any. It opens the file read-only, which takes the lock and
// follows none of the file's offsets.
func (s *store) checkFile() error {
	if err := s.open(bolt.Options{ReadOnly: true}); err != nil {
		return err
	}
	defer s.db.Close()
	if err := checkPages(s.file, s.db.Info().PageSize); err != nil {
		return damaged(s.path, err)
	}
	return nil
}

func (s *store) open(options bolt.Options) error {
	options.Timeout = lockTimeout
	options.OpenFile = func(name string, flags int, mode os.FileMode) (_ *os.File, err error) {
		s.file, err = os.OpenFile(name, flags&^os.O_CREATE, mode)
		return s.file, err
	}

	var err error
	s.db, err = bolt.Open(s.path, 0o600, &options)
	_, isFromSystem := errors.AsType[syscall.Errno](err)
	switch {
	case err == nil:
		return nil
	case errors.Is(err, bolterrors.ErrTimeout):
		return fmt.Errorf("%s: another nrcast has it open", s.path)
	case isFromSystem:
		return fmt.Errorf("%s: %w", s.path, err)
	}
	return damaged(s.path, err)
}
