package rrc

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// MaxIntendedAreas is the most areas of a cell, and so of one session.
const MaxIntendedAreas = 32

// An AreaID names an intended service area within its cell.
type AreaID int

// FirstAreaID returns the lowest id of a profile. The highest is 32 in all.
func FirstAreaID(profile Profile) AreaID {
	if profile == Draft {
		return 0
	}
	return 1
}

// SIB27 is SIBXX in the draft. It has the intended service areas of a
// satellite cell (§6.3.1). It travels as an [EncodedSIB].
type SIB27 struct {
	Areas []IntendedArea `json:"intendedServiceAreaList,omitzero"`
}

// An IntendedArea is an IntendedServiceAreaInfo-r19.
type IntendedArea struct {
	ID          AreaID          `json:"intendedServiceAreaId"`
	Coordinates AreaCoordinates `json:"areaCoordinates"`
}

// AreaCoordinates is a polygon, unless that is nil, or else a circle. Package
// geo turns it into a shape and back.
type AreaCoordinates struct {
	Polygon Octets `json:"polygonArea,omitzero"`
	Center  Octets `json:"center,omitzero"`
	// Radius is in steps of 50 m.
	Radius int `json:"radius,omitzero"`
}

// Type returns TypeSIB27.
func (*SIB27) Type() SIBType { return TypeSIB27 }

// Append appends the SIB's own encoding to dst.
func (s *SIB27) Append(dst []byte, profile Profile) ([]byte, error) {
	w := uper.NewWriter(dst)
	if w.Flags(false, len(s.Areas) > 0, false); len(s.Areas) > 0 { // extension, presence
		writeList(&w, "intendedServiceAreaList", s.Areas, MaxIntendedAreas, func(area *IntendedArea, w *uper.Writer) {
			area.ID.write(w, profile)
			area.Coordinates.write(w)
		})
	}
	return w.Bytes()
}

// ParseSIB27 reads the SIB's own encoding.
func ParseSIB27(encoded []byte, profile Profile) (SIB27, error) {
	var s SIB27
	r := uper.NewReader(encoded)
	extended, hasAreas, late := r.Flag(), r.Flag(), r.Flag()
	if hasAreas {
		s.Areas = readList(r, MaxIntendedAreas, func(area *IntendedArea, r *uper.Reader) {
			area.ID.read(r, profile)
			area.Coordinates.read(r)
		})
	}
	r.SkipIf(late, uper.OctetString)
	if r.Additions(extended); r.Err() != nil {
		return SIB27{}, fmt.Errorf("SIB27: %w", r.Err())
	}
	return s, nil
}

func (id *AreaID) write(w *uper.Writer, profile Profile) {
	w.Int("intendedServiceAreaId", int(*id), int(FirstAreaID(profile)), MaxIntendedAreas)
}

func (id *AreaID) read(r *uper.Reader, profile Profile) {
	*id = AreaID(r.Int(int(FirstAreaID(profile)), MaxIntendedAreas))
}

// Append appends the coordinates on their own, as NGAP has them (TS 38.413 §9.3.1.273).
func (c *AreaCoordinates) Append(dst []byte) ([]byte, error) {
	w := uper.NewWriter(dst)
	c.write(&w)
	return w.Bytes()
}

// ParseAreaCoordinates is the inverse of [AreaCoordinates.Append].
func ParseAreaCoordinates(encoded []byte) (AreaCoordinates, error) {
	var c AreaCoordinates
	r := uper.NewReader(encoded)
	if c.read(r); r.Err() != nil {
		return AreaCoordinates{}, fmt.Errorf("areaCoordinates: %w", r.Err())
	}
	return c, nil
}

func (c *AreaCoordinates) write(w *uper.Writer) {
	if w.Flags(c.Polygon == nil); c.Polygon != nil {
		w.Octets(c.Polygon)
		return
	}
	w.Octets(c.Center)
	w.Int("radius", c.Radius, 0, 65535)
}

func (c *AreaCoordinates) read(r *uper.Reader) {
	if r.Flag() {
		c.Center, c.Radius = r.Octets(), r.Int(0, 65535)
	} else {
		c.Polygon = r.Octets()
	}
}
