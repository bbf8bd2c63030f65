package rrc

import "github.com/nrcast/nrcast/internal/asn1/uper"

// Field is a part of a message that the vectors give on its own.
type Field interface {
	write(*uper.Writer)
	read(*uper.Reader)
}

func EncodeField(f Field) ([]byte, error) {
	var w uper.Writer
	f.write(&w)
	return w.Bytes()
}

func DecodeField(f Field, encoded []byte) error {
	r := uper.NewReader(encoded)
	f.read(r)
	return r.Err()
}
