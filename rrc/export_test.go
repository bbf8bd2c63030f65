package rrc

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// Field is a part of a message that the vectors give on its own.
type Field interface {
	write(*uper.Writer)
	read(*uper.Reader)
}

// EncodeField returns the field's own encoding.
func EncodeField(f Field) ([]byte, error) {
	var w uper.Writer
	f.write(&w)
	return w.Bytes()
}

// DecodeField is the inverse of EncodeField.
func DecodeField(f Field, encoded []byte) error {
	r := uper.NewReader(encoded)
	f.read(r)
	if err := r.Err(); err != nil {
		return fmt.Errorf("%T: %w", f, err)
	}
	return nil
}
