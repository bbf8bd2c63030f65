package cbc

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"time"
)

// formatVersion is the version of the buckets below and of an Alert's JSON. It has to go up when
// an earlier release would misread a store, such as by overlooking a member that holds an alert back.
const formatVersion = 2

// These are the buckets of the store, each with its key → content, which a checksum follows.
// A number has 8 octets, big-endian, and a time is a number of seconds since 1970.
var (
	metaBucket    = []byte("meta")    // versionKey or nfIDKey → text, nodesKey → JSON
	alertsBucket  = []byte("alerts")  // alert id → the Alert as JSON
	openBucket    = []byte("open")    // id of an alert that is live or still to be stopped → nothing
	namesBucket   = []byte("names")   // SHA-256 of a name, then an alert id → nothing
	serialsBucket = []byte("serials") // message identifier and serial number → a serialUse

	allBuckets = [][]byte{metaBucket, alertsBucket, openBucket, namesBucket, serialsBucket}
)

var (
	// versionKey alone has no checksum, so that every release can name the format that it refuses.
	versionKey = []byte("version")
	nfIDKey    = []byte("nfId")
	// nodesKey has a storedNode for each node. A new store lacks it.
	nodesKey = []byte("nodes")
)

const numberSize = 8

func encodeNumber(n uint64) []byte { return binary.BigEndian.AppendUint64(nil, n) }
func decodeNumber(b []byte) uint64 { return binary.BigEndian.Uint64(b) }

func encodeTime(t time.Time) []byte { return encodeNumber(uint64(t.Unix())) }
func decodeTime(b []byte) time.Time { return time.Unix(int64(decodeNumber(b)), 0) }

// prepare makes the buckets of a new store, and checks those of any other, which it first brings to our format.
func (t tx) prepare() error {
	if first, _ := t.Cursor().First(); first == nil {
		return t.createBuckets()
	}
	if err := t.upgrade(); err != nil {
		return err
	}
	if err := t.checkBuckets(allBuckets); err != nil {
		return err
	}
	return t.checkRecords()
}

func (t tx) upgrade() error {
	if err := t.checkBuckets([][]byte{metaBucket}); err != nil {
		return err
	}
	text := t.Bucket(metaBucket).Get(versionKey)
	version, err := strconv.Atoi(string(text))
	switch {
	case err != nil || version < 1:
		return t.noteDamage(errors.New("it names no format"))
	case version > formatVersion:
		return fmt.Errorf("it has format %q, and this nrcast reads %d; use a newer one", text, formatVersion)
	case version == 1:
		return t.migrateFormat1()
	}
	return nil
}

func (t tx) checkBuckets(names [][]byte) error {
	for _, name := range names {
		if t.Bucket(name) == nil {
			return t.noteDamage(fmt.Errorf("the bucket %s is missing", name))
		}
	}
	return nil
}

func (t tx) createBuckets() error {
	for _, name := range allBuckets {
		if _, err := t.CreateBucket(name); err != nil {
			return err
		}
	}
	if err := t.putVersion(); err != nil {
		return err
	}
	return t.putRecord(metaBucket, nfIDKey, []byte(randomUUID()))
}

func (t tx) putVersion() error {
	return t.Bucket(metaBucket).Put(versionKey, []byte(strconv.Itoa(formatVersion)))
}

func isVersion(bucket, key []byte) bool {
	return bytes.Equal(bucket, metaBucket) && bytes.Equal(key, versionKey)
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
func (t tx) nfID() string {
	id, _ := t.getRecord(metaBucket, nfIDKey)
	return string(id)
}

// get reads an alert. An unknown id is a 404.
func (t tx) get(id uint64) (*Alert, error) {
	a, err := getJSON[Alert](t, alertsBucket, encodeNumber(id))
	if a == nil && err == nil {
		return nil, t.explainAbsence(id)
	}
	return a, err
}

// explainAbsence returns the error for an id that the store lacks. Alerts are never removed, so it is damage if
// the id was ever given out.
func (t tx) explainAbsence(id uint64) error {
	if id == noAlert || id > t.bucket(alertsBucket).Sequence() {
		return NoSuchAlert(id)
	}
	return t.noteDamage(fmt.Errorf("alert %d is missing", id))
}

// put writes an alert, and whether it is live or still to be stopped.
func (t tx) put(a *Alert, isOpen bool) error {
	content, err := json.Marshal(a)
	if err != nil {
		return err
	}
	key := encodeNumber(a.ID)
	if err := t.putRecord(alertsBucket, key, content); err != nil {
		return err
	}
	if isOpen {
		return t.putRecord(openBucket, key, nil)
	}
	return t.bucket(openBucket).Delete(key)
}

// isOpen reports whether an alert is live or still to be stopped.
func (t tx) isOpen(id uint64) bool {
	_, found := t.getRecord(openBucket, encodeNumber(id))
	return found
}

// add gives a new alert its id and its serial numbers, and writes it.
func (t tx) add(a *Alert) error {
	id, err := t.bucket(alertsBucket).NextSequence()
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
	var ids []uint64
	for key := range t.bucket(bucket).below(encodeNumber(before)) {
		if len(ids) >= limit {
			break
		}
		ids = append(ids, decodeNumber(key))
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
	return t.putRecord(namesBucket, key, nil)
}

// idsNamed returns the alerts that have a name, the oldest first.
func (t tx) idsNamed(name string) []uint64 {
	var ids []uint64
	prefix := hashed(name)
	for key, value := range t.bucket(namesBucket).upFrom(prefix) {
		if !bytes.HasPrefix(key, prefix) {
			break
		}
		if _, isWhole := t.verified(namesBucket, key, value); isWhole {
			ids = append(ids, decodeNumber(key[len(prefix):]))
		}
	}
	return ids
}
