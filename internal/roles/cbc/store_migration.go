package cbc

import (
	"fmt"
	"time"

	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
)

// This file has all that is known of format 1. It has no checksums, and one more bucket.

// heardBucket maps a node's name to the time at which it was last heard.
var heardBucket = []byte("nodes")

// format1Sizes has the size of a value, for each bucket in which all have the same.
var format1Sizes = map[string]int{
	string(openBucket):    0,
	string(namesBucket):   0,
	string(serialsBucket): 2 * numberSize,
	string(heardBucket):   numberSize,
}

// migrateFormat1 is part of one transaction, so a crash or a full disk leaves the store in format 1.
func (t tx) migrateFormat1() error {
	buckets := append([][]byte{heardBucket}, allBuckets...)
	if err := t.checkBuckets(buckets); err != nil {
		return err
	}
	for _, bucket := range buckets {
		if err := t.addChecksums(bucket); err != nil {
			return err
		}
	}
	if t.Bucket(metaBucket).Get(nodesKey) == nil { // as in the first release
		if err := t.putStoredNodes(t.heardNodes()); err != nil {
			return err
		}
	}
	if err := t.DeleteBucket(heardBucket); err != nil {
		return err
	}
	return t.putVersion()
}

func (t tx) addChecksums(bucket []byte) error {
	size, isFixed := format1Sizes[string(bucket)]
	cursor := t.Bucket(bucket).Cursor()
	for key, content := cursor.First(); key != nil; key, content = cursor.Next() {
		if isFixed && len(content) != size {
			return t.noteDamage(fmt.Errorf("%s has the wrong size", describeRecord(bucket, key)))
		}
		if err := t.putRecord(bucket, key, content); err != nil {
			return err
		}
		cursor.Seek(key) // a write may invalidate the cursor
	}
	return nil
}

// heardNodes returns the nodes that were heard lately. Nothing is known of them but the
// id, and they may have been connected to the last.
func (t tx) heardNodes() []storedNode {
	var latest time.Time
	cursor := t.Bucket(heardBucket).Cursor()
	for name, heard := cursor.First(); name != nil; name, heard = cursor.Next() {
		if at := decodeTime(heard); at.After(latest) {
			latest = at
		}
	}

	var nodes []storedNode
	for name, heard := cursor.First(); name != nil; name, heard = cursor.Next() {
		if latest.Sub(decodeTime(heard)) < delivery.Memory {
			description := delivery.Description{Label: string(name), GlobalID: string(name)}
			nodes = append(nodes, storedNode{Description: description})
		}
	}
	return nodes
}
