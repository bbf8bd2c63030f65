package main

import (
	"bufio"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// readAtlas reads a file as the package comment describes it.
func readAtlas(t *testing.T, path string) *atlas {
	t.Helper()
	file, err := os.Open(path)
	must(t, err)
	defer file.Close()
	decompressed, err := gzip.NewReader(file)
	must(t, err)
	data := bufio.NewReader(decompressed)
	varint := func() int {
		value, err := binary.ReadVarint(data)
		must(t, err)
		return int(value)
	}

	var world atlas
	world.columns = varint()
	must(t, binary.Read(data, binary.LittleEndian, &world.south))
	must(t, binary.Read(data, binary.LittleEndian, &world.rowHeight))
	ringCount := varint()
	shapes := make([]shape, ringCount+varint())
	var points []*point
	for i := range shapes {
		shapes[i] = make(shape, varint())
		for j := range shapes[i] {
			points = append(points, &shapes[i][j])
		}
	}
	for _, p := range points {
		mark, err := data.ReadByte()
		must(t, err)
		p.zoom = mark % 128
		p.cut = mark >= 128
	}
	var column, row int
	for _, p := range points {
		column += varint()
		p.column = column
	}
	for _, p := range points {
		row += varint()
		p.row = row
	}
	if _, err := data.ReadByte(); !errors.Is(err, io.EOF) {
		t.Fatalf("after the last row: %v, want the end of the file", err)
	}
	world.rings = shapes[:ringCount]
	world.borders = shapes[ringCount:]
	return &world
}
