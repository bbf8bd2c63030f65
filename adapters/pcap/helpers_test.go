package pcap_test

import (
	"bytes"
	"errors"
	"io"
	"testing"

	"github.com/nrcast/nrcast/adapters/pcap"
)

// read returns the records of a file, and the error that ends them.
func read(file io.Reader) ([]pcap.Record, error) {
	reader, err := pcap.NewReader(file)
	if err != nil {
		return nil, err
	}
	var records []pcap.Record
	for {
		record, err := reader.Next()
		if err != nil {
			return records, err
		}
		record.Payload = bytes.Clone(record.Payload)
		records = append(records, record)
	}
}

// readAll returns the records of a file that must be whole.
func readAll(t *testing.T, file []byte) []pcap.Record {
	t.Helper()
	records, err := read(bytes.NewReader(file))
	if !errors.Is(err, io.EOF) {
		t.Fatal(err)
	}
	return records
}
