package rrc

import "github.com/nrcast/nrcast/internal/uper"

// SIB6 is an ETWS primary notification (§6.3.1).
type SIB6 struct {
	MessageIdentifier uint16 `json:"messageIdentifier"`
	SerialNumber      uint16 `json:"serialNumber"`
	WarningType       uint16 `json:"warningType"`
	// Coordinates is warningAreaCoordinates-r19, nil when absent.
	Coordinates Octets `json:"warningAreaCoordinates,omitzero"`
}

// Type returns TypeSIB6.
func (*SIB6) Type() SIBType { return TypeSIB6 }

func (s *SIB6) write(w *uper.Writer, _ Profile) {
	w.Flags(s.Coordinates != nil, false) // extension, lateNonCriticalExtension
	w.Bits(uint64(s.MessageIdentifier), 16)
	w.Bits(uint64(s.SerialNumber), 16)
	w.Bits(uint64(s.WarningType), 16)
	writeCoordinatesGroup(w, s.Coordinates)
}

func readSIB6(r *uper.Reader) *SIB6 {
	extended, late := r.Flag(), r.Flag()
	s := &SIB6{
		MessageIdentifier: uint16(r.Bits(16)),
		SerialNumber:      uint16(r.Bits(16)),
		WarningType:       uint16(r.Bits(16)),
	}
	r.SkipIf(late, uper.OctetString)
	s.Coordinates = readCoordinatesGroup(r, extended)
	return s
}

// writeCoordinatesGroup writes the extension group [[ OCTET STRING OPTIONAL ]].
func writeCoordinatesGroup(w *uper.Writer, coordinates []byte) {
	if coordinates != nil {
		w.Additions(w.Open(func(w *uper.Writer) {
			w.Flags(true)
			w.Octets(coordinates)
		}))
	}
}

// coordinatesGroupSize returns the octets that the group takes for n octets of
// coordinates: the bitmap of additions, then the open type.
func coordinatesGroupSize(n int) int { return 1 + uper.OctetsSize(1+uper.OctetsSize(n)) }

func readCoordinatesGroup(r *uper.Reader, extended bool) (coordinates []byte) {
	if additions := r.Additions(extended); extended && additions[0] != nil {
		r.Open(additions[0], func(r *uper.Reader) {
			if r.Flag() {
				coordinates = r.Octets()
			}
		})
	}
	return coordinates
}
