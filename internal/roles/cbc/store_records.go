package cbc

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"slices"

	bolt "go.etcd.io/bbolt"
)

// This file keeps a checksum at the end of each value in the store, as bbolt has none.

// A tx is a transaction on the store. It keeps the first damage that it meets, and then fails
// as a whole, so a method that reads need not return an error.
type tx struct {
	*bolt.Tx // nil if the store is in memory, which is never checked or migrated
	memory   memoryStore
	damage   *error
}

// A damageError is content that we never write.
type damageError struct{ error }

// transact runs do. Damage that it has met is returned in place of its own error, which may only be a consequence.
func transact(t *bolt.Tx, do func(tx) error) error {
	var damage error
	err := do(tx{Tx: t, damage: &damage})
	return cmp.Or(damage, err)
}

// noteDamage fails the transaction, and returns its first damage.
func (t tx) noteDamage(cause error) error {
	if *t.damage == nil {
		*t.damage = damageError{cause}
	}
	return *t.damage
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// recordChecksum covers the bucket and the key too, so that a value is good only in its place.
func recordChecksum(bucket, key, content []byte) []byte {
	sum := crc32.Checksum(bucket, castagnoli)
	sum = crc32.Update(sum, castagnoli, key)
	sum = crc32.Update(sum, castagnoli, content)
	return binary.BigEndian.AppendUint32(nil, sum)
}

// describeRecord names a record in an error. It shows no key but an alert's id, as a damaged key may hold
// anything.
func describeRecord(bucket, key []byte) string {
	switch {
	case bytes.Equal(bucket, alertsBucket) && len(key) == numberSize:
		return fmt.Sprint("alert ", decodeNumber(key))
	case bytes.Equal(bucket, metaBucket) && bytes.Equal(key, nodesKey):
		return "the list of nodes"
	}
	return "a record in " + string(bucket)
}

// verified returns a value without its checksum, if that matches.
func (t tx) verified(bucket, key, value []byte) (content []byte, isWhole bool) {
	end := max(0, len(value)-crc32.Size)
	if !bytes.Equal(value[end:], recordChecksum(bucket, key, value[:end])) {
		_ = t.noteDamage(fmt.Errorf("%s does not match its checksum", describeRecord(bucket, key)))
		return nil, false
	}
	return value[:end], true
}

// getRecord returns a record's content. A damaged record counts as not found, and fails the transaction.
func (t tx) getRecord(bucket, key []byte) (content []byte, found bool) {
	value := t.bucket(bucket).Get(key)
	if value == nil {
		return nil, false
	}
	return t.verified(bucket, key, value)
}

func (t tx) putRecord(bucket, key, content []byte) error {
	return t.bucket(bucket).Put(key, slices.Concat(content, recordChecksum(bucket, key, content)))
}

// getJSON returns nil if there is no such record.
func getJSON[T any](t tx, bucket, key []byte) (*T, error) {
	content, found := t.getRecord(bucket, key)
	if !found {
		return nil, *t.damage
	}
	value := new(T)
	if err := json.Unmarshal(content, value); err != nil {
		return nil, t.noteDamage(fmt.Errorf("%s cannot be read: %w", describeRecord(bucket, key), err))
	}
	return value, nil
}

// checkRecords verifies all that is looked up by its key, as a lookup cannot tell a damaged key from
// an absent one. Closed alerts are left until they are read, so that none keeps the CBC from starting.
func (t tx) checkRecords() error {
	for _, bucket := range [][]byte{metaBucket, openBucket, namesBucket, serialsBucket} {
		cursor := t.Bucket(bucket).Cursor()
		for key, value := cursor.First(); key != nil; key, value = cursor.Next() {
			if !isVersion(bucket, key) {
				t.verified(bucket, key, value)
			}
		}
	}
	if *t.damage != nil {
		return *t.damage
	}

	for _, id := range t.newestIDs(openBucket, math.MaxUint64, math.MaxInt) {
		if _, err := t.get(id); err != nil {
			return t.noteDamage(fmt.Errorf("alert %d is missing", id))
		}
	}
	if _, err := t.nodeDescriptions(); err != nil {
		return err
	}
	return t.checkAlertCounter()
}

// checkAlertCounter keeps a new alert from taking the place of an old one. The counter has no checksum.
func (t tx) checkAlertCounter() error {
	alerts := t.Bucket(alertsBucket)
	last, _ := alerts.Cursor().Last()
	if last == nil {
		last = encodeNumber(noAlert)
	}
	if !bytes.Equal(last, encodeNumber(alerts.Sequence())) {
		return t.noteDamage(errors.New("the count of alerts does not match the latest"))
	}
	return nil
}
