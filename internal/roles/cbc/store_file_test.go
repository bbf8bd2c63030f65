package cbc

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

var (
	unsynced = Disk{NoSync: true}
	filePage = os.Getpagesize()
)

func newStoreFile(t *testing.T) *store {
	t.Helper()
	s, err := openStore(filepath.Join(t.TempDir(), "alerts.db"), unsynced)
	check(t, err)
	t.Cleanup(func() { check(t, s.close()) })
	return s
}

// putRecord writes a value of the given size where an alert would be.
func putRecord(s *store, id, size int) error {
	return s.update(func(t tx) error {
		return t.Bucket(alertsBucket).Put(encodeNumber(uint64(id)), bytes.Repeat([]byte("a"), size))
	})
}

// filledStore has branches, leaves, overflow pages and free pages.
func filledStore(t *testing.T) *store {
	t.Helper()
	s := newStoreFile(t)
	for id := range 60 {
		check(t, putRecord(s, id, 300+id/59*3*filePage))
	}
	return s
}

// recordSizes reads every record.
func recordSizes(s *store) (map[string]int, error) {
	sizes := make(map[string]int)
	err := s.view(func(t tx) error {
		return t.Bucket(alertsBucket).ForEach(func(key, value []byte) error {
			sizes[string(key)] = len(bytes.Clone(value))
			return nil
		})
	})
	return sizes, err
}

func wantDamage(t *testing.T, err error, path string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), path+" is damaged") || !strings.Contains(err.Error(), "backup") {
		t.Fatalf("got %v, want an error that names the file and the remedy", err)
	}
}

func TestTheStoreStaysLockedAndFlatOverManyWrites(t *testing.T) {
	s := newStoreFile(t)
	file := s.file
	for id := range 5000 {
		check(t, putRecord(s, id, 600))
	}

	if _, err := file.Stat(); err != nil {
		t.Errorf("the file that had the lock: %v", err)
	}
	if notes := allocations(s.db).Len(); notes != 0 {
		t.Errorf("bbolt has notes of %d pages", notes)
	}
	_, err := openStore(s.path, unsynced)
	if err == nil || !strings.Contains(err.Error(), "another nrcast has it open") {
		t.Errorf("a second CBC gets %v", err)
	}
	check(t, s.view(func(t tx) error { return <-t.Check() }))
}

func TestEveryStoreThatBboltWritesPassesTheCheck(t *testing.T) {
	s := newStoreFile(t)
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		deleting := random.IntN(2) == 0
		first := random.IntN(3000)
		check(t, s.update(func(t tx) (err error) {
			for id := range random.IntN(600) {
				key := bytes.Repeat(encodeNumber(uint64(first+id)), 8) // long keys make a deep tree
				if deleting {
					err = errors.Join(err, t.Bucket(namesBucket).Delete(key))
				} else {
					err = errors.Join(err, t.Bucket(namesBucket).Put(key, make([]byte, random.IntN(100))))
				}
			}
			return err
		}))
		check(t, checkPages(s.file, filePage))
	}
}

// damagedCopies returns a file cut at and within each page, and with each page zeroed or garbled.
func damagedCopies(whole []byte) map[string][]byte {
	random := rand.NewChaCha8([32]byte{})
	copies := make(map[string][]byte)
	for start := 0; start < len(whole); start += filePage {
		name := fmt.Sprintf("page %d ", start/filePage)
		changed := func(how string, from, to int) []byte {
			copies[name+how] = bytes.Clone(whole)
			return copies[name+how][start+from : start+to]
		}
		copies[name+"cut off"] = whole[:start]
		copies[name+"cut within"] = whole[:start+1+rand.New(random).IntN(filePage-1)]
		clear(changed("zeroed", 0, filePage))
		clear(changed("zeroed after its header", pageHeaderSize, filePage))
		_, _ = random.Read(changed("garbled", 0, filePage))
		for range 6 {
			at := rand.New(random).IntN(4 * elementSize)
			_, _ = random.Read(changed(fmt.Sprint("garbled at ", at), at, at+2))
		}
	}
	return copies
}

func TestADamagedStoreIsNamedAndLeftAsItIs(t *testing.T) {
	original := filledStore(t)
	want, err := recordSizes(original)
	check(t, err)
	whole, err := os.ReadFile(original.path)
	check(t, err)

	refused := 0
	for name, content := range damagedCopies(whole) {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "alerts.db")
			check(t, os.WriteFile(path, content, 0o600))
			s, err := openStore(path, unsynced)
			if err != nil {
				refused++
				wantDamage(t, err, path)
				if after, _ := os.ReadFile(path); !bytes.Equal(after, content) {
					t.Error("the file is changed")
				}
				return
			}

			// The damage is to a free page or within a value, so no record may be missing.
			defer s.close()
			got, err := recordSizes(s)
			check(t, err)
			if !maps.EqualFunc(got, want, func(int, int) bool { return true }) {
				t.Errorf("it opens with %d records, want the same %d", len(got), len(want))
			}
			check(t, putRecord(s, 100, 1))
		})
	}
	t.Logf("%d copies are refused", refused)
}

func TestAnEmptyFileIsNotANewStore(t *testing.T) {
	path := filepath.Join(t.TempDir(), "alerts.db")
	check(t, os.WriteFile(path, nil, 0o600))
	_, err := openStore(path, unsynced)
	wantDamage(t, err, path)
}

func TestDamageToAnOpenStoreIsAnError(t *testing.T) {
	tests := map[string]struct{ cutTo, filledTo int }{
		"emptied":               {},
		"cut to its meta pages": {cutTo: metaPages, filledTo: metaPages},
		"zeroed":                {filledTo: 64},
		"zeroed but for those":  {cutTo: metaPages, filledTo: 64},
	}
	for name, test := range tests {
		for _, first := range []string{"read", "written"} {
			t.Run(name+" and "+first, func(t *testing.T) {
				s := filledStore(t)
				check(t, os.Truncate(s.path, int64(test.cutTo*filePage)))
				check(t, os.Truncate(s.path, int64(test.filledTo*filePage)))
				if first == "written" {
					wantDamage(t, putRecord(s, 1, 1), s.path)
				}
				_, err := recordSizes(s)
				wantDamage(t, err, s.path)
				wantDamage(t, putRecord(s, 1, 1), s.path)
			})
		}
	}
}

func TestAGarbledAlertIsNamedAndLeavesTheStoreWorking(t *testing.T) {
	s := filledStore(t) // whose records are not JSON
	err := s.view(func(t tx) error {
		_, err := t.get(1)
		return err
	})
	wantDamage(t, err, s.path)
	check(t, putRecord(s, 1, 1))
}

func TestNothingIsWrittenToAStoreThatIsRemovedOrClosed(t *testing.T) {
	s := newStoreFile(t)
	check(t, os.Rename(s.path, s.path+".away"))
	err := putRecord(s, 1, 1)
	if !httpapi.HasStatus(err, http.StatusInsufficientStorage) || !strings.Contains(err.Error(), s.path) {
		t.Errorf("without the file: got %v, want a 507 that names it", err)
	}

	check(t, os.Rename(s.path+".away", s.path))
	check(t, putRecord(s, 1, 1))
	check(t, s.close())
	if putRecord(s, 2, 1) == nil {
		t.Error("the store is written after it is closed")
	}
}

func TestACrashBeforeTheFirstWriteLeavesAStoreThatOpens(t *testing.T) {
	s := &store{path: filepath.Join(t.TempDir(), "alerts.db")}
	check(t, s.createIfMissing())
	check(t, s.open(bolt.Options{ReadOnly: true}))
	check(t, s.close())

	s, err := openStore(s.path, unsynced)
	check(t, err)
	check(t, s.close())
}
