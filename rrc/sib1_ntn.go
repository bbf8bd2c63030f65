package rrc

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// Barring says whether a UE may camp on a cell. The zero value is an absent field.
type Barring string

// The values of cellBarredNTN. Satellite access needs NotBarred (TS 38.304 §5.3.1).
const (
	Barred    Barring = "barred"
	NotBarred Barring = "notBarred"
)

var barrings = []Barring{Barred, NotBarred}

func (b Barring) write(w *uper.Writer) {
	if b != "" {
		uper.WriteEnum(w, "cellBarredNTN", b, barrings)
	}
}

// MaxTrackingAreas is the most tracking area codes of a cell, over all its PLMNs (§6.4).
const MaxTrackingAreas = 12

// A TrackingAreaList has the tracking areas of a satellite cell (§6.3.2). The zero
// value is an absent field. Lists can be compared with ==. In JSON it is an array.
type TrackingAreaList struct {
	codes  [MaxTrackingAreas]TAC
	length int
}

// NewTrackingAreaList returns a list of up to [MaxTrackingAreas] codes.
func NewTrackingAreaList(codes ...TAC) (TrackingAreaList, error) {
	if len(codes) > MaxTrackingAreas {
		return TrackingAreaList{}, fmt.Errorf("%w: trackingAreaList has %d codes, and at most %d fit",
			ErrRange, len(codes), MaxTrackingAreas)
	}
	list := TrackingAreaList{length: len(codes)}
	for i, code := range codes {
		if code>>tacBits != 0 {
			return TrackingAreaList{}, fmt.Errorf("%w: trackingAreaList[%d] %#x has more than %d bits",
				ErrRange, i, code, tacBits)
		}
		list.codes[i] = code
	}
	return list, nil
}

// Codes returns a copy of the codes, in order.
func (l TrackingAreaList) Codes() []TAC { return l.codes[:l.length] }

// Equal reports whether the lists have the same codes in the same order.
func (l TrackingAreaList) Equal(other TrackingAreaList) bool { return l == other }

// MarshalJSON returns the codes as an array.
func (l TrackingAreaList) MarshalJSON() ([]byte, error) { return json.Marshal(l.Codes()) }

// UnmarshalJSON is the inverse of MarshalJSON.
func (l *TrackingAreaList) UnmarshalJSON(data []byte) error {
	var codes []TAC
	if err := json.Unmarshal(data, &codes); err != nil {
		return fmt.Errorf("trackingAreaList: %w", err)
	}
	list, err := NewTrackingAreaList(codes...)
	*l = list
	return err
}

func (l *TrackingAreaList) write(w *uper.Writer) {
	writeList(w, "trackingAreaList", l.Codes(), MaxTrackingAreas, func(code *TAC, w *uper.Writer) {
		w.Bits(uint64(*code), tacBits)
	})
}

func (l *TrackingAreaList) read(r *uper.Reader) {
	codes := readList(r, "trackingAreaList", MaxTrackingAreas, func(code *TAC, r *uper.Reader) {
		*code = TAC(r.Bits(uper.Self, tacBits))
	})
	l.length = copy(l.codes[:], codes)
}

// PLMN-IdentityInfo has three extension groups in Release 18. The second holds
// trackingAreaList and gNB-ID-Length.
const (
	plmnGroups        = 3
	trackingAreaGroup = 1
	gnbIDLengthBits   = 4
)

// plmnAdditions is what has to be kept of the extension additions of a
// PLMN-IdentityInfo, to write them again with another trackingAreaList.
type plmnAdditions struct {
	groups      Extensions
	gnbIDLength Optional[uint64] // as it is encoded
}

// read reads the additions of a PLMN-IdentityInfo whose extension bit is set.
func (a *plmnAdditions) read(r *uper.Reader) TrackingAreaList {
	ahead := *r // a copy of the reader fetches the groups undecoded
	a.groups = ahead.Additions(true)

	var list TrackingAreaList
	r.KnownAdditions(true, nil, func(r *uper.Reader) {
		hasList := r.Present("trackingAreaList")
		hasLength := r.Present("gNB-ID-Length")
		if hasList {
			list.read(r)
		}
		if hasLength {
			a.gnbIDLength = Some(r.Bits("gNB-ID-Length", gnbIDLengthBits))
		}
	})
	return list
}

// with returns the additions with the given list, or nil if none of them is present.
func (a plmnAdditions) with(w *uper.Writer, list TrackingAreaList) Extensions {
	groups := slices.Clone(a.groups)
	if len(groups) > trackingAreaGroup {
		groups[trackingAreaGroup] = nil
	}

	hasList := list.length > 0
	if hasList || a.gnbIDLength.Present {
		if len(groups) <= trackingAreaGroup {
			groups = append(groups, make(Extensions, plmnGroups-len(groups))...)
		}
		groups[trackingAreaGroup] = w.Open(func(w *uper.Writer) {
			w.Flags(hasList, a.gnbIDLength.Present)
			if hasList {
				list.write(w)
			}
			if a.gnbIDLength.Present {
				w.Bits(a.gnbIDLength.Value, gnbIDLengthBits)
			}
		})
	}

	if !slices.ContainsFunc(groups, func(group []byte) bool { return group != nil }) {
		return nil
	}
	return groups
}
