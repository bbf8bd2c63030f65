package cbc

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"os"
	"slices"
)

// This file checks the structure of a bbolt file. bbolt's own check cannot be used: it follows
// the file's offsets through mapped memory on a goroutine of its own, where a fault ends the
// process. It also passes over a bad meta page, and so over the loss of the latest write.
// The records' checksums cannot stand in: they show neither a lost record nor a live page listed as free.

var errCutShort = errors.New("it is cut short")

// A pageHeader starts each page. Like the structs below it, it is in the machine's byte order.
type pageHeader struct {
	ID       uint64
	Kind     uint16
	Count    uint16 // of elements
	Overflow uint32 // how many further pages belong to this one
}

// A metaPage is page 0 or 1. Transactions write them in turn.
type metaPage struct {
	Header                          pageHeader
	Magic, Version, PageSize, Flags uint32
	Root, Sequence                  uint64
	Freelist, Pages, Transaction    uint64
	Checksum                        uint64
}

// A branchElement or a leafElement has its key at Offset from itself, and a leaf's value follows the key.
type (
	branchElement struct {
		Offset, KeySize uint32
		Child           uint64
	}
	leafElement struct{ Flags, Offset, KeySize, ValueSize uint32 }
)

const (
	branchPage   = 0x01
	leafPage     = 0x02
	freelistPage = 0x10
	bucketFlag   = 0x01 // of a leafElement whose value is a bucket

	metaPages        = 2
	pageIDSize       = 8
	checksumSize     = 8
	pageHeaderSize   = 16
	elementSize      = 16
	bucketHeaderSize = 16 // the root page and the sequence number
)

// decodeAt reads a struct or a number, and reports whether it lies within the content.
func decodeAt[T any](content []byte, offset int) (value T, fits bool) {
	_, err := binary.Decode(content[min(offset, len(content)):], binary.NativeEndian, &value)
	return value, err == nil
}

// A pageChecker sees to it that each page is in use once, or else free.
type pageChecker struct {
	file     *os.File
	pageSize int
	seen     []bool // by page id
}

func checkPages(file *os.File, pageSize int) error {
	c := pageChecker{file: file, pageSize: pageSize}
	meta, err := c.latestMeta()
	if err != nil {
		return err
	}
	info, err := file.Stat()
	if err != nil {
		return err
	}
	if uint64(info.Size()/int64(pageSize)) < meta.Pages {
		return errCutShort
	}

	c.seen = make([]bool, meta.Pages)
	if err := c.mark(0, metaPages); err != nil {
		return err
	}
	if err := c.checkTree(meta.Root, nil, new([]byte)); err != nil {
		return err
	}
	if meta.Freelist == math.MaxUint64 { // bbolt's own tools may leave the list out
		return nil
	}
	if err := c.checkFreelist(meta.Freelist); err != nil {
		return err
	}
	if lost := slices.Index(c.seen, false); lost >= 0 {
		return fmt.Errorf("nothing leads to page %d", lost)
	}
	return nil
}

func garbled(id uint64) error { return fmt.Errorf("page %d is garbled", id) }

func (c *pageChecker) latestMeta() (metaPage, error) {
	var latest metaPage
	for id := range uint64(metaPages) {
		content, err := c.read(id, 1)
		if err != nil {
			return metaPage{}, err
		}
		meta, _ := decodeAt[metaPage](content, 0)
		sum := fnv.New64a()
		_, _ = sum.Write(content[pageHeaderSize : binary.Size(meta)-checksumSize]) // never fails
		if meta.Header.ID != id || meta.Checksum != sum.Sum64() {
			return metaPage{}, garbled(id)
		}
		if meta.Transaction >= latest.Transaction {
			latest = meta
		}
	}
	return latest, nil
}

func (c *pageChecker) read(id, count uint64) ([]byte, error) {
	content := make([]byte, int(count)*c.pageSize)
	if _, err := c.file.ReadAt(content, int64(id)*int64(c.pageSize)); err != nil {
		return nil, fmt.Errorf("page %d: %w", id, err)
	}
	return content, nil
}

// mark notes that a run of pages is accounted for.
func (c *pageChecker) mark(first, count uint64) error {
	for i := range count {
		id := first + i
		if id >= uint64(len(c.seen)) || c.seen[id] {
			return fmt.Errorf("a reference to page %d is garbled", id)
		}
		c.seen[id] = true
	}
	return nil
}

// take marks a page with its overflow, and returns their content.
func (c *pageChecker) take(id uint64) ([]byte, error) {
	if err := c.mark(id, 1); err != nil {
		return nil, err
	}
	content, err := c.read(id, 1)
	if err != nil {
		return nil, err
	}
	header, _ := decodeAt[pageHeader](content, 0)
	overflow := uint64(header.Overflow)
	if header.ID != id || c.mark(id+1, overflow) != nil {
		return nil, garbled(id)
	}
	rest, err := c.read(id+1, overflow)
	return append(content, rest...), err
}

func (c *pageChecker) checkFreelist(id uint64) error {
	content, err := c.take(id)
	if err != nil {
		return err
	}
	header, _ := decodeAt[pageHeader](content, 0)
	count := uint64(header.Count)
	list := content[pageHeaderSize:]
	if count == math.MaxUint16 { // a longer list starts with its length
		count = binary.NativeEndian.Uint64(list)
		list = list[pageIDSize:]
	}
	if header.Kind != freelistPage || count > uint64(len(list)/pageIDSize) {
		return garbled(id)
	}
	for i := range count {
		if c.mark(binary.NativeEndian.Uint64(list[i*pageIDSize:]), 1) != nil {
			return garbled(id)
		}
	}
	return nil
}

// checkTree checks a page and those below it. first is the key by which its parent finds
// it, or nil. previous has the bucket's latest key so far, as keys have to rise.
func (c *pageChecker) checkTree(id uint64, first []byte, previous *[]byte) error {
	content, err := c.take(id)
	if err != nil {
		return err
	}
	header, _ := decodeAt[pageHeader](content, 0)
	if header.Kind != branchPage || header.Count == 0 {
		return c.checkLeaf(id, content, first, previous)
	}

	for i := range int(header.Count) {
		at := pageHeaderSize + i*elementSize
		element, fits := decodeAt[branchElement](content, at)
		key, _, found := keyAndValue(content, at, leafElement{Offset: element.Offset, KeySize: element.KeySize})
		if !fits || !found || bytes.Compare(key, *previous) <= 0 || (i == 0 && !isFoundBy(key, first)) {
			return garbled(id)
		}
		if err := c.checkTree(element.Child, key, previous); err != nil {
			return err
		}
	}
	return nil
}

func isFoundBy(key, parentsKey []byte) bool { return parentsKey == nil || bytes.Equal(key, parentsKey) }

// checkLeaf checks the content of a leaf, which is page id or lies within it.
func (c *pageChecker) checkLeaf(id uint64, content, first []byte, previous *[]byte) error {
	header, _ := decodeAt[pageHeader](content, 0)
	// The first key follows the last element, so a wrong count shows. An empty leaf has zeros there, or ends.
	firstElement, _ := decodeAt[leafElement](content, pageHeaderSize)
	isCountRight := int(firstElement.Offset) == int(header.Count)*elementSize
	if header.Kind != leafPage || !isCountRight || (header.Count == 0 && first != nil) {
		return garbled(id)
	}
	for i := range int(header.Count) {
		at := pageHeaderSize + i*elementSize
		element, fits := decodeAt[leafElement](content, at)
		key, value, found := keyAndValue(content, at, element)
		if !fits || !found || bytes.Compare(key, *previous) <= 0 || (i == 0 && !isFoundBy(key, first)) {
			return garbled(id)
		}
		*previous = key
		if element.Flags&bucketFlag == 0 {
			continue
		}
		if err := c.checkBucket(id, value); err != nil {
			return err
		}
	}
	return nil
}

// checkBucket checks a bucket that is a value in page id.
func (c *pageChecker) checkBucket(id uint64, value []byte) error {
	if len(value) < bucketHeaderSize {
		return garbled(id)
	}
	if root := binary.NativeEndian.Uint64(value); root != 0 {
		return c.checkTree(root, nil, new([]byte))
	}
	return c.checkLeaf(id, value[bucketHeaderSize:], nil, new([]byte)) // a small bucket has no page of its own
}

// keyAndValue returns what the element at an offset points to, if that lies within the content.
func keyAndValue(content []byte, at int, element leafElement) (key, value []byte, found bool) {
	keyStart := uint64(at) + uint64(element.Offset)
	valueStart := keyStart + uint64(element.KeySize)
	end := valueStart + uint64(element.ValueSize)
	if end > uint64(len(content)) {
		return nil, nil, false
	}
	return content[keyStart:valueStart], content[valueStart:end], true
}
