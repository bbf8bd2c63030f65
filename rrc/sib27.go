package rrc

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// MaxIntendedAreas is the most areas of a cell, and so of one session.
const MaxIntendedAreas = 32

const maxAreaRadius = 65535

// An AreaID names an intended service area within its cell.
type AreaID int

// FirstAreaID returns the lowest id of a profile. The highest is 32 in all.
func FirstAreaID(profile Profile) AreaID {
	if profile == Draft {
		return 0
	}
	return 1
}

// SIB27 has the intended service areas of a satellite cell (§6.3.1). The draft
// calls it SIBXX. It travels as an [EncodedSIB].
type SIB27 struct {
	Areas []IntendedArea `json:"intendedServiceAreaList,omitzero"`
}

// An IntendedArea is an IntendedServiceAreaInfo-r19.
type IntendedArea struct {
	ID          AreaID          `json:"intendedServiceAreaId"`
	Coordinates AreaCoordinates `json:"areaCoordinates"`
}

// AreaCoordinates is a polygon, or a circle if Polygon is nil. Package geo turns
// it into a shape and back.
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
	w.Flags(false) // extension bit
	w.Flags(len(s.Areas) > 0)
	w.Flags(false) // lateNonCriticalExtension

	if len(s.Areas) > 0 {
		writeList(&w, "intendedServiceAreaList", s.Areas, MaxIntendedAreas, func(area *IntendedArea, w *uper.Writer) {
			writeAreaID(w, area.ID, profile)
			area.Coordinates.write(w)
		})
	}
	return w.Bytes()
}

// ParseSIB27 reads the SIB's own encoding.
func ParseSIB27(encoded []byte, profile Profile) (SIB27, error) {
	r := uper.NewReader(encoded)
	extended := r.Extended()
	hasList := r.Present("intendedServiceAreaList")
	hasLateExtension := r.Present("lateNonCriticalExtension")

	var s SIB27
	if hasList {
		s.Areas = readList(r, "intendedServiceAreaList", MaxIntendedAreas, func(area *IntendedArea, r *uper.Reader) {
			area.ID = readAreaID(r, "intendedServiceAreaId", profile)
			r.Field("areaCoordinates", area.Coordinates.read)
		})
	}
	r.SkipIf(hasLateExtension, "lateNonCriticalExtension", uper.OctetString)
	r.SkipAdditions(extended)

	if err := r.Err(); err != nil {
		return SIB27{}, fmt.Errorf("SIB27: %w", err)
	}
	return s, nil
}

func writeAreaID(w *uper.Writer, id AreaID, profile Profile) {
	w.Int("intendedServiceAreaId", int(id), int(FirstAreaID(profile)), MaxIntendedAreas)
}

func readAreaID(r *uper.Reader, name string, profile Profile) AreaID {
	return AreaID(r.Int(name, int(FirstAreaID(profile)), MaxIntendedAreas))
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
	r.Field("areaCoordinates", c.read)
	if err := r.Err(); err != nil {
		return AreaCoordinates{}, fmt.Errorf("areaCoordinates: %w", err)
	}
	return c, nil
}

func (c *AreaCoordinates) write(w *uper.Writer) {
	isCircle := c.Polygon == nil
	w.Flags(isCircle)
	if !isCircle {
		w.Octets(c.Polygon)
		return
	}
	w.Octets(c.Center)
	w.Int("radius", c.Radius, 0, maxAreaRadius)
}

func (c *AreaCoordinates) read(r *uper.Reader) {
	isCircle := r.Flag(uper.Self)
	if !isCircle {
		c.Polygon = r.Octets("polygonArea")
		return
	}
	c.Center = r.Octets("circleArea.center")
	c.Radius = r.Int("circleArea.radius", 0, maxAreaRadius)
}
