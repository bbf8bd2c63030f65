package rrcfield

import "github.com/nrcast/nrcast/internal/asn1/uper"

// WriteCoordinates writes the extension group [[ OCTET STRING OPTIONAL ]] in
// which warning SIBs have their coordinates, or nothing for nil.
func WriteCoordinates(w *uper.Writer, coordinates []byte) {
	if coordinates != nil {
		w.OctetsGroup(coordinates)
	}
}

// CoordinatesSize returns the octets that WriteCoordinates takes for n octets of
// coordinates.
func CoordinatesSize(n int) int {
	if n == 0 {
		return 0
	}
	const bitmapOctets = 1          // the number of additions, and the bit of the only one
	group := 1 + uper.OctetsSize(n) // the presence bit and the padding make one octet
	return bitmapOctets + uper.OctetsSize(group)
}

// ReadCoordinates reads the extension additions of a SIB whose extension bit is
// given, and returns the coordinates in the first, or nil. The SIBs differ in
// what they call the field.
func ReadCoordinates(r *uper.Reader, extended bool, field string) []byte {
	var coordinates []byte
	r.KnownAdditions(extended, func(r *uper.Reader) {
		if r.Present(field) {
			coordinates = r.Octets(field)
		}
	})
	return coordinates
}
