package cbc

import (
	"iter"

	bolt "go.etcd.io/bbolt"
)

// A bucket is a sorted map with a counter, in a file or in memory. The exported methods are bbolt's.
type bucket interface {
	Get(key []byte) []byte
	Put(key, value []byte) error
	Delete(key []byte) error
	Sequence() uint64
	SetSequence(uint64) error
	NextSequence() (uint64, error)

	// upFrom yields the keys and values from a key on, in rising order.
	upFrom(first []byte) iter.Seq2[[]byte, []byte]
	// below yields those before a key, in falling order.
	below(limit []byte) iter.Seq2[[]byte, []byte]
}

func (t tx) bucket(name []byte) bucket {
	if t.memory != nil {
		return t.memory[string(name)]
	}
	return fileBucket{t.Bucket(name)}
}

type fileBucket struct{ *bolt.Bucket }

func (b fileBucket) upFrom(first []byte) iter.Seq2[[]byte, []byte] {
	return func(yield func(key, value []byte) bool) {
		cursor := b.Cursor()
		key, value := cursor.Seek(first)
		for key != nil && yield(key, value) {
			key, value = cursor.Next()
		}
	}
}

func (b fileBucket) below(limit []byte) iter.Seq2[[]byte, []byte] {
	return func(yield func(key, value []byte) bool) {
		cursor := b.Cursor()
		step := cursor.Prev
		if tooHigh, _ := cursor.Seek(limit); tooHigh == nil {
			step = cursor.Last
		}
		key, value := step()
		for key != nil && yield(key, value) {
			key, value = cursor.Prev()
		}
	}
}
