package main

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"math"
	"slices"
)

// cutFlag shares a byte with the zoom.
const cutFlag = 128

// encode writes the format that the package comment describes.
func (a *atlas) encode() ([]byte, error) {
	shapes := slices.Concat(a.rings, a.borders)

	header := binary.AppendVarint(nil, int64(a.columns))
	header = binary.LittleEndian.AppendUint64(header, math.Float64bits(a.south))
	header = binary.LittleEndian.AppendUint64(header, math.Float64bits(a.rowHeight))
	header = binary.AppendVarint(header, int64(len(a.rings)))
	header = binary.AppendVarint(header, int64(len(a.borders)))
	for _, s := range shapes {
		header = binary.AppendVarint(header, int64(len(s)))
	}

	var marks, columns, rows []byte
	var previous point
	for _, p := range slices.Concat(shapes...) {
		mark := p.zoom
		if p.cut {
			mark |= cutFlag
		}
		marks = append(marks, mark)
		columns = binary.AppendVarint(columns, int64(p.column-previous.column))
		rows = binary.AppendVarint(rows, int64(p.row-previous.row))
		previous = p
	}
	return compress(slices.Concat(header, marks, columns, rows))
}

func compress(data []byte) ([]byte, error) {
	var file bytes.Buffer
	// Coasts do not repeat themselves, so a search for repeats only makes the file larger.
	writer, err := gzip.NewWriterLevel(&file, gzip.HuffmanOnly)
	if err != nil {
		return nil, err
	}
	if _, err := writer.Write(data); err != nil {
		return nil, err
	}
	if err := writer.Close(); err != nil {
		return nil, err
	}
	return file.Bytes(), nil
}
