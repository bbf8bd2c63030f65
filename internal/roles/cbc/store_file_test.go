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
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/internal/testkit/bench"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/pws/cbs"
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

// addRecord writes content of the given size where a closed alert would be.
func addRecord(s *store, size int) error {
	return s.update(func(t tx) error {
		id, err := t.Bucket(alertsBucket).NextSequence()
		return errors.Join(err, t.putRecord(alertsBucket, encodeNumber(id), bytes.Repeat([]byte("a"), size)))
	})
}

// filledStore has branches, leaves, overflow pages and free pages.
func filledStore(t *testing.T) *store {
	t.Helper()
	s := newStoreFile(t)
	for id := range 60 {
		check(t, addRecord(s, 300+id/59*3*filePage))
	}
	return s
}

// allRecords reads every record but the version, by its bucket and key.
func allRecords(s *store) (map[string]string, error) {
	records := make(map[string]string)
	err := s.view(func(t tx) error {
		for _, bucket := range allBuckets {
			cursor := t.Bucket(bucket).Cursor()
			for key, _ := cursor.First(); key != nil; key, _ = cursor.Next() {
				if !isVersion(bucket, key) {
					content, _ := t.verified(bucket, key, t.Bucket(bucket).Get(key))
					records[fmt.Sprintf("%s %x", bucket, key)] = string(content)
				}
			}
		}
		return nil
	})
	return records, err
}

func wantDamage(t *testing.T, err error, path string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), path+" is damaged") || !strings.Contains(err.Error(), "backup") {
		t.Fatalf("got %v, want an error that names the file and the remedy", err)
	}
}

func TestTheStoreStaysLockedAndSmallInMemoryOverManyWrites(t *testing.T) {
	const (
		records = 10_000
		// mostPerPage is for the note that bbolt keeps of each page that it has written, until it is closed.
		mostPerPage = 64
	)
	s := newStoreFile(t)
	file := s.file
	before := bench.Heap()
	for range records {
		check(t, addRecord(s, filePage/2))
	}

	growth := bench.Heap() - before
	check(t, s.view(func(x tx) error {
		if pages := int(x.Size()) / filePage; int(growth) > pages*mostPerPage {
			t.Errorf("the heap grows by %.0f octets for %d pages", growth, pages)
		}
		return nil
	}))
	if _, err := file.Stat(); err != nil {
		t.Errorf("the file that had the lock: %v", err)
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
	copies := map[string][]byte{ // as by a program that takes it for text
		"with a byte-order mark": append([]byte("\ufeff"), whole...),
		"with CR LF":             bytes.ReplaceAll(whole, []byte("\n"), []byte("\r\n")),
		"as UTF-8":               bytes.ToValidUTF8(whole, []byte("\ufffd")),
	}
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

// wantWholeOrDamaged wants a file to give just these records, or an error that names it. One that
// is refused has to stay as it is.
func wantWholeOrDamaged(t *testing.T, path string, content []byte, want map[string]string) {
	t.Helper()
	check(t, os.WriteFile(path, content, 0o600))
	s, err := openStore(path, unsynced)
	if err != nil {
		if !strings.Contains(err.Error(), "it has format") { // the version may turn into a later one
			wantDamage(t, err, path)
		}
		if after, _ := os.ReadFile(path); !bytes.Equal(after, content) {
			t.Error("the file is changed")
		}
		return
	}

	defer s.close()
	if got, err := allRecords(s); err != nil {
		wantDamage(t, err, path)
	} else if !maps.Equal(got, want) {
		t.Errorf("it opens with %d records, want the same %d", len(got), len(want))
	}
	check(t, addRecord(s, 1))
}

func TestADamagedStoreIsNamedAndLeftAsItIs(t *testing.T) {
	original := filledStore(t)
	want, err := allRecords(original)
	check(t, err)
	whole, err := os.ReadFile(original.path)
	check(t, err)

	for name, content := range damagedCopies(whole) {
		t.Run(name, func(t *testing.T) { wantWholeOrDamaged(t, original.path+".copy", content, want) })
	}
}

func TestNoChangedBitGoesUnnoticed(t *testing.T) {
	original := newStoreFile(t)
	now := time.Unix(1e9, 0)
	a := newAlert(alert.Plan{Warnings: []alert.Warning{{Key: cbs.Key{ID: cbs.Tsunami}, Expires: now}}}, now)
	nodes := []*delivery.Node{delivery.NewNode(delivery.Description{Label: "gNB 1"})}
	check(t, original.update(func(t tx) error {
		return errors.Join(t.add(a), t.putName("key", a.ID), t.putNodes(nodes))
	}))
	want, err := allRecords(original)
	check(t, err)
	whole, err := os.ReadFile(original.path)
	check(t, err)

	for at, octet := range whole {
		if octet == 0 { // most of the file is unused
			continue
		}
		t.Run(fmt.Sprint("octet ", at), func(t *testing.T) {
			content := bytes.Clone(whole)
			content[at] &= octet - 1 // clears the lowest bit that is set
			wantWholeOrDamaged(t, original.path+".copy", content, want)
		})
	}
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
					wantDamage(t, addRecord(s, 1), s.path)
				}
				_, err := allRecords(s)
				wantDamage(t, err, s.path)
				wantDamage(t, addRecord(s, 1), s.path)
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
	check(t, addRecord(s, 1))
}

func TestNothingIsWrittenToAStoreThatIsRemovedOrClosed(t *testing.T) {
	s := newStoreFile(t)
	check(t, os.Rename(s.path, s.path+".away"))
	err := addRecord(s, 1)
	if !httpapi.HasStatus(err, http.StatusInsufficientStorage) || !strings.Contains(err.Error(), s.path) {
		t.Errorf("without the file: got %v, want a 507 that names it", err)
	}

	check(t, os.Rename(s.path+".away", s.path))
	check(t, addRecord(s, 1))
	check(t, s.close())
	if addRecord(s, 1) == nil {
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
