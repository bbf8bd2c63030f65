package cbc

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/pws/cbs"
)

// formatVersion is that of the buckets below and of an Alert's JSON.
const formatVersion = 1

// duplicateWindow is how long a UE remembers a warning (TS 23.041 §8.2).
const duplicateWindow = 24 * time.Hour

// The buckets. Numbers are 8 octets, big-endian, and names are SHA-256 hashes.
var (
	meta    = []byte("meta")    // "version" and "nfId"
	alerts  = []byte("alerts")  // id: JSON
	open    = []byte("open")    // id: nothing. Alerts that are live or still to be stopped
	names   = []byte("names")   // name and id: nothing
	serials = []byte("serials") // identifier and serial number: id, and the Unix time from which it is free
	nodes   = []byte("nodes")   // node: the Unix time at which it was last heard
)

// A tx is a transaction on the store.
type tx struct{ *bolt.Tx }

func number(n uint64) []byte { return binary.BigEndian.AppendUint64(nil, n) }

func create(t *bolt.Tx) error {
	for _, name := range [][]byte{meta, alerts, open, names, serials, nodes} {
		if _, err := t.CreateBucket(name); err != nil {
			return err
		}
	}
	id := make([]byte, 16)
	_, _ = rand.Read(id) // never fails
	uuid := fmt.Appendf(nil, "%x-%x-%x-%x-%x", id[:4], id[4:6], []byte{0x40 | id[6]&0x0f, id[7]}, []byte{0x80 | id[8]&0x3f, id[9]}, id[10:])
	return cmp.Or(t.Bucket(meta).Put([]byte("version"), []byte(strconv.Itoa(formatVersion))), t.Bucket(meta).Put([]byte("nfId"), uuid))
}

// get returns nil for an unknown id.
func (t tx) get(id uint64) (a *Alert, err error) {
	if content := t.Bucket(alerts).Get(number(id)); content != nil {
		err = json.Unmarshal(content, &a)
	}
	return a, err
}

func (t tx) put(a *Alert, isOpen bool) error {
	content, err := json.Marshal(a)
	if err = cmp.Or(err, t.Bucket(alerts).Put(number(a.ID), content)); isOpen {
		return cmp.Or(err, t.Bucket(open).Put(number(a.ID), nil))
	}
	return cmp.Or(err, t.Bucket(open).Delete(number(a.ID)))
}

// add gives the alert its id and its serial numbers.
func (t tx) add(a *Alert) (err error) {
	if a.ID, err = t.Bucket(alerts).NextSequence(); err != nil {
		return err
	}
	for _, w := range a.Warnings {
		if err := t.takeSerial(a, w); err != nil {
			return err
		}
	}
	return t.put(a, true)
}

func serialKey(key cbs.Key) []byte { return number(uint64(key.ID)<<16 | uint64(key.Serial)) }

// takeSerial has one counter for all identifiers, as Wireshark mixes up warnings
// with equal serial numbers.
func (t tx) takeSerial(a *Alert, w *Warning) error {
	bucket := t.Bucket(serials)
	for range alert.SerialCount {
		n, err := bucket.NextSequence()
		if err != nil {
			return err
		}
		w.Serial = alert.SerialNumber(w.ID, int(n%alert.SerialCount))
		if use := bucket.Get(serialKey(w.Key)); use == nil || int64(binary.BigEndian.Uint64(use[8:])) <= a.Received.Unix() {
			return bucket.Put(serialKey(w.Key), append(number(a.ID), number(uint64(a.expires().Add(overrun+duplicateWindow).Unix()))...))
		}
	}
	return httpapi.Problemf(http.StatusServiceUnavailable, "", "phones may still remember every serial number of identifier %d; each is free a day after its alert expires", w.ID)
}

// idOf returns the alert that last had the key, or 0.
func (t tx) idOf(key cbs.Key) uint64 {
	if use := t.Bucket(serials).Get(serialKey(key)); use != nil {
		return binary.BigEndian.Uint64(use)
	}
	return 0
}

func hashed(name string) []byte {
	sum := sha256.Sum256([]byte(name))
	return sum[:]
}

func (t tx) name(name string, id uint64) error {
	return t.Bucket(names).Put(append(hashed(name), number(id)...), nil)
}

func (t tx) named(name string) (ids []uint64) {
	prefix, cursor := hashed(name), t.Bucket(names).Cursor()
	for key, _ := cursor.Seek(prefix); bytes.HasPrefix(key, prefix); key, _ = cursor.Next() {
		ids = append(ids, binary.BigEndian.Uint64(key[len(prefix):]))
	}
	return ids
}

// ids returns at most so many of a bucket's below an id, the newest first.
func (t tx) ids(bucket []byte, before uint64, most int) (ids []uint64) {
	cursor := t.Bucket(bucket).Cursor()
	key, _ := cursor.Seek(number(before))
	if key == nil {
		key, _ = cursor.Last()
	} else {
		key, _ = cursor.Prev()
	}
	for ; key != nil && len(ids) < most; key, _ = cursor.Prev() {
		ids = append(ids, binary.BigEndian.Uint64(key))
	}
	return ids
}

func (t tx) knownNodes() map[string]time.Time {
	known, cursor := make(map[string]time.Time), t.Bucket(nodes).Cursor()
	for name, at := cursor.First(); name != nil; name, at = cursor.Next() {
		known[string(name)] = time.Unix(int64(binary.BigEndian.Uint64(at)), 0)
	}
	return known
}

func (t tx) putNode(name string, heard time.Time) error {
	return t.Bucket(nodes).Put([]byte(name), number(uint64(heard.Unix())))
}
