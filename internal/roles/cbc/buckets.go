package cbc

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"strconv"
	"time"

	bolt "go.etcd.io/bbolt"
)

// formatVersion is the version of the buckets below and of an Alert's JSON.
const formatVersion = 1

// These are the buckets of the store, each with its key → value. A number has 8
// octets, big-endian, and a time is a number of seconds since 1970.
var (
	metaBucket    = []byte("meta")    // versionKey or nfIDKey → text, nodesKey → JSON
	alertsBucket  = []byte("alerts")  // alert id → the Alert as JSON
	openBucket    = []byte("open")    // id of an alert that is live or still to be stopped → nothing
	namesBucket   = []byte("names")   // SHA-256 of a name, then an alert id → nothing
	serialsBucket = []byte("serials") // message identifier and serial number → a serialUse
	nodesBucket   = []byte("nodes")   // node name → the time at which it was last heard
)

var (
	versionKey = []byte("version")
	nfIDKey    = []byte("nfId")
	// nodesKey has a storedNode for each node. A store may lack it.
	nodesKey = []byte("nodes")
)

const numberSize = 8

func encodeNumber(n uint64) []byte { return binary.BigEndian.AppendUint64(nil, n) }
func decodeNumber(b []byte) uint64 { return binary.BigEndian.Uint64(b) }

func encodeTime(t time.Time) []byte { return encodeNumber(uint64(t.Unix())) }
func decodeTime(b []byte) time.Time { return time.Unix(int64(decodeNumber(b)), 0) }

// A tx is a transaction on the store.
type tx struct{ *bolt.Tx }

// prepare makes the buckets of a new store, and refuses a store of another format.
func (t tx) prepare() error {
	meta := t.Bucket(metaBucket)
	if meta == nil {
		return t.createBuckets()
	}
	if version := string(meta.Get(versionKey)); version != strconv.Itoa(formatVersion) {
		return fmt.Errorf("it has format %q, and this nrcast reads %d; use a newer one", version, formatVersion)
	}
	return nil
}

func (t tx) createBuckets() error {
	for _, name := range [][]byte{metaBucket, alertsBucket, openBucket, namesBucket, serialsBucket, nodesBucket} {
		if _, err := t.CreateBucket(name); err != nil {
			return err
		}
	}
	meta := t.Bucket(metaBucket)
	if err := meta.Put(versionKey, []byte(strconv.Itoa(formatVersion))); err != nil {
		return err
	}
	return meta.Put(nfIDKey, []byte(randomUUID()))
}

// randomUUID returns a UUID of version 4 (RFC 9562 §5.4), which is what an nfId has to be.
func randomUUID() string {
	var id [16]byte
	_, _ = rand.Read(id[:])       // never fails
	id[6] = 0x40 | (id[6] & 0x0f) // the version
	id[8] = 0x80 | (id[8] & 0x3f) // the variant
	return fmt.Sprintf("%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:])
}

// nfID returns the NF instance id that the CBC got when its store was made.
func (t tx) nfID() string { return string(t.Bucket(metaBucket).Get(nfIDKey)) }

// get reads an alert. An unknown id is a 404.
func (t tx) get(id uint64) (*Alert, error) {
	content := t.Bucket(alertsBucket).Get(encodeNumber(id))
	if content == nil {
		return nil, NoSuchAlert(id)
	}
	a := new(Alert)
	if err := json.Unmarshal(content, a); err != nil {
		return nil, err
	}
	return a, nil
}

// put writes an alert, and whether it is live or still to be stopped.
func (t tx) put(a *Alert, isOpen bool) error {
	content, err := json.Marshal(a)
	if err != nil {
		return err
	}
	key := encodeNumber(a.ID)
	if err := t.Bucket(alertsBucket).Put(key, content); err != nil {
		return err
	}
	if isOpen {
		return t.Bucket(openBucket).Put(key, nil)
	}
	return t.Bucket(openBucket).Delete(key)
}

// isOpen reports whether an alert is live or still to be stopped.
func (t tx) isOpen(id uint64) bool {
	key := encodeNumber(id)
	found, _ := t.Bucket(openBucket).Cursor().Seek(key)
	return bytes.Equal(found, key)
}

// add gives a new alert its id and its serial numbers, and writes it.
func (t tx) add(a *Alert) error {
	id, err := t.Bucket(alertsBucket).NextSequence()
	if err != nil {
		return err
	}
	a.ID = id
	for _, w := range a.Warnings {
		if err := t.assignSerial(a, w); err != nil {
			return err
		}
	}
	return t.put(a, true)
}

// newestIDs returns up to limit ids below before from a bucket keyed by alert id, the newest first.
func (t tx) newestIDs(bucket []byte, before uint64, limit int) []uint64 {
	cursor := t.Bucket(bucket).Cursor()
	key, _ := cursor.Seek(encodeNumber(before)) // the first id that is too high, if any
	if key == nil {
		key, _ = cursor.Last()
	} else {
		key, _ = cursor.Prev()
	}

	var ids []uint64
	for key != nil && len(ids) < limit {
		ids = append(ids, decodeNumber(key))
		key, _ = cursor.Prev()
	}
	return ids
}

func hashed(name string) []byte {
	sum := sha256.Sum256([]byte(name))
	return sum[:]
}

// putName lets an alert be found by a name, such as an idempotency key. Several alerts can have one name.
func (t tx) putName(name string, id uint64) error {
	key := append(hashed(name), encodeNumber(id)...)
	return t.Bucket(namesBucket).Put(key, nil)
}

// idsNamed returns the alerts that have a name, the oldest first.
func (t tx) idsNamed(name string) []uint64 {
	var ids []uint64
	prefix := hashed(name)
	cursor := t.Bucket(namesBucket).Cursor()
	for key, _ := cursor.Seek(prefix); bytes.HasPrefix(key, prefix); key, _ = cursor.Next() {
		ids = append(ids, decodeNumber(key[len(prefix):]))
	}
	return ids
}

// knownNodes returns when each node was last heard.
func (t tx) knownNodes() map[string]time.Time {
	known := make(map[string]time.Time)
	cursor := t.Bucket(nodesBucket).Cursor()
	for name, heard := cursor.First(); name != nil; name, heard = cursor.Next() {
		known[string(name)] = decodeTime(heard)
	}
	return known
}

func (t tx) putNode(name string, heard time.Time) error {
	return t.Bucket(nodesBucket).Put([]byte(name), encodeTime(heard))
}
