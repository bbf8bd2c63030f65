package pws

import (
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// A Format is what a cell's SI messages have to be like. This package speaks of
// SIB6, SIB7 and SIB8 throughout; for an LTE cell they become SIB10, SIB11 and SIB12.
type Format struct {
	RAT     rrc.RAT
	Profile rrc.Profile
	// MaxOctets limits the whole BCCH-DL-SCH message. Zero is the most that the
	// RAT allows: 372 in NR and 277 in LTE.
	MaxOctets int
}

// largestSI returns the size, in octets, of the largest SI message of the RAT.
func (f Format) largestSI() int {
	if f.RAT == rrc.EUTRA {
		return lte.MaxSIBits / 8
	}
	return rrc.MaxSIBits / 8
}

func (f Format) withDefaults() Format {
	if f.MaxOctets == 0 {
		f.MaxOctets = f.largestSI()
	}
	return f
}

// carriesCoordinates is false for ETWS in LTE.
func (f Format) carriesCoordinates(sib rrc.SIBType) bool {
	return f.RAT == rrc.NR || sib == rrc.TypeSIB8
}

func (f Format) segmentSize(sib rrc.SIBType, first bool, text, coordinates int) int {
	if f.RAT == rrc.EUTRA {
		return lte.SegmentSize(lte.FromNR(sib), f.Profile, first, text, coordinates)
	}
	return rrc.SegmentSize(sib, f.Profile, first, text, coordinates)
}

func (f Format) appendSegment(dst []byte, sib rrc.SIBType, segment *rrc.Segment) ([]byte, error) {
	if f.RAT == rrc.NR {
		return segment.AppendSI(dst, sib, f.Profile)
	}
	var message lte.SIB = &lte.SIB12{Segment: *segment}
	if sib == rrc.TypeSIB7 {
		sib11 := &lte.SIB11{Segment: *segment}
		sib11.DataCodingScheme.Present = segment.Number == 0 || f.Profile == rrc.Draft
		message = sib11
	}
	return lte.SystemInformation{SIBs: []lte.SIB{message}}.Append(dst, f.Profile)
}

func (f Format) primaryMessage(request *WriteReplace, coordinates []byte) ([]byte, error) {
	id, serial, warningType := uint16(request.ID), uint16(request.Serial), uint16(request.WarningType.Value)
	if f.RAT == rrc.EUTRA {
		sib := &lte.SIB10{MessageIdentifier: id, SerialNumber: serial, WarningType: warningType, SecurityInformation: request.SecurityInformation}
		return lte.SystemInformation{SIBs: []lte.SIB{sib}}.Append(nil, f.Profile)
	}
	sib := &rrc.SIB6{MessageIdentifier: id, SerialNumber: serial, WarningType: warningType, Coordinates: coordinates}
	return rrc.SystemInformation{SIBs: []rrc.SIB{sib}}.Append(nil, f.Profile)
}

// coordinates returns those of the request that sib can carry, or nil.
func (f Format) coordinates(request *WriteReplace, sib rrc.SIBType) []byte {
	if len(request.Coordinates) == 0 || !f.carriesCoordinates(sib) {
		return nil
	}
	return request.Coordinates
}
