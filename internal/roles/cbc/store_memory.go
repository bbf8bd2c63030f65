package cbc

import (
	"iter"
	"maps"
	"slices"
)

// A memoryStore keeps the alerts of a [Simulated] CBC, which may have no folder to write in.
// Unlike a file, it keeps what a transaction has written before it fails.
type memoryStore map[string]*memoryBucket

func newMemoryStore() memoryStore {
	s := make(memoryStore)
	for _, name := range allBuckets {
		s[string(name)] = &memoryBucket{values: make(map[string][]byte)}
	}
	return s
}

func (s memoryStore) view(do func(tx) error) error   { return do(tx{memory: s, damage: new(error)}) }
func (s memoryStore) update(do func(tx) error) error { return s.view(do) }
func (s memoryStore) close() error                   { return nil }

type memoryBucket struct {
	values   map[string][]byte
	sequence uint64
}

func (b *memoryBucket) Get(key []byte) []byte { return b.values[string(key)] }

func (b *memoryBucket) Put(key, value []byte) error {
	b.values[string(key)] = value
	return nil
}

func (b *memoryBucket) Delete(key []byte) error {
	delete(b.values, string(key))
	return nil
}

func (b *memoryBucket) Sequence() uint64 { return b.sequence }

func (b *memoryBucket) SetSequence(sequence uint64) error {
	b.sequence = sequence
	return nil
}

func (b *memoryBucket) NextSequence() (uint64, error) {
	b.sequence++
	return b.sequence, nil
}

func (b *memoryBucket) upFrom(first []byte) iter.Seq2[[]byte, []byte] {
	keys := slices.Sorted(maps.Keys(b.values))
	i, _ := slices.BinarySearch(keys, string(first))
	return b.records(keys[i:])
}

func (b *memoryBucket) below(limit []byte) iter.Seq2[[]byte, []byte] {
	keys := slices.Sorted(maps.Keys(b.values))
	i, _ := slices.BinarySearch(keys, string(limit))
	slices.Reverse(keys[:i])
	return b.records(keys[:i])
}

func (b *memoryBucket) records(keys []string) iter.Seq2[[]byte, []byte] {
	return func(yield func(key, value []byte) bool) {
		for _, key := range keys {
			if !yield([]byte(key), b.values[key]) {
				return
			}
		}
	}
}
