package describe

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/plural"
	"github.com/nrcast/nrcast/rrc"
)

// An Area is an intended service area as a shape. Only SIB27 gives it an id.
type Area struct {
	ID rrc.Optional[rrc.AreaID] `json:"id,omitzero"`
	Shape
	Unreadable string `json:"unreadable,omitzero"`
}

func describeArea(coordinates rrc.AreaCoordinates, err error) Area {
	shape, shapeErr := geo.ParseIntendedArea(coordinates)
	if err = cmp.Or(err, shapeErr); err != nil {
		return Area{Unreadable: err.Error()}
	}
	return Area{Shape: ShapeOf(shape)}
}

func (a Area) String() string {
	switch {
	case a.Circle != nil:
		return fmt.Sprintf("%g km around %s", a.Circle.Radius/1000, a.Circle.Centre)
	case a.Polygon != nil:
		return "a polygon of " + plural.Of(len(a.Polygon), "corner")
	}
	return "unreadable"
}

func describeEncodedSIB(encoded *rrc.EncodedSIB, profile rrc.Profile) (sib SIB, summary string, _ error) {
	sib = SIB{Type: encoded.SIBType, Fields: encoded}
	switch encoded.SIBType {
	case rrc.TypeSIB20:
		sib20, err := rrc.ParseSIB20(encoded.Bytes)
		sib.Fields = &sib20
		return sib, fmt.Sprintf("MCCH every %v, changing every %v", sib20.MCCH.RepetitionPeriod.Duration(), sib20.MCCH.ModificationPeriod.Duration()), err
	case rrc.TypeSIB27:
		sib27, err := rrc.ParseSIB27(encoded.Bytes, profile)
		var summaries []string
		for _, intended := range sib27.Areas {
			area := describeArea(intended.Coordinates, nil)
			area.ID = rrc.Some(intended.ID)
			sib.Areas, summaries = append(sib.Areas, area), append(summaries, fmt.Sprintf("area %d is %s", intended.ID, area))
		}
		sib.Fields = &sib27
		return sib, cmp.Or(strings.Join(summaries, ", "), "no areas"), err
	default:
		return sib, fmt.Sprintf("%d octets", len(encoded.Bytes)), nil
	}
}

func summarizeMCCH(message *rrc.MBSBroadcastConfiguration) string {
	const mostNamed = 8
	if len(message.Sessions) == 0 || len(message.Sessions) > mostNamed {
		return "MCCH: " + plural.Of(len(message.Sessions), "session")
	}
	var sessions []string
	for _, session := range message.Sessions {
		where := "the whole cell"
		if len(session.Areas) > 0 {
			where = "area " + strings.ReplaceAll(strings.Trim(fmt.Sprint(session.Areas), "[]"), " ", " and ")
		}
		sessions = append(sessions, fmt.Sprintf("session %s in %s", session.ID.TMGI, where))
	}
	return "MCCH: " + strings.Join(sessions, ", ")
}

func summarizeMCCHNotice(notice rrc.MCCHNotice) string {
	return "MCCH change notice: " + namesOf(flag{notice&rrc.SessionStart != 0, "start"}, flag{notice&rrc.SessionChange != 0, "change or stop"})
}

// describeSession returns no summary for a message that is not about a session.
func describeSession(message free5gc.Message) (areas []Area, summary string) {
	about, ok := message.(interface{ Session() free5gc.SessionID })
	if !ok {
		return nil, ""
	}
	id := about.Session()
	var area free5gc.ServiceArea
	switch m := message.(type) {
	case *free5gc.BroadcastSessionSetupRequest:
		area = m.Area
	case *free5gc.BroadcastSessionModificationRequest:
		area = m.Area
	case free5gc.SessionAnswer:
		if m.Header().Role == free5gc.Unsuccessful {
			return nil, fmt.Sprintf("session %s (%s)", id.TMGI, m.Outcome().Cause)
		}
	}
	for _, location := range area {
		for _, encoded := range location.IntendedAreas {
			areas = append(areas, describeArea(rrc.ParseAreaCoordinates(encoded)))
		}
	}
	if summary = "session " + id.TMGI.String(); areas != nil {
		summary += ", " + plural.Of(len(areas), "intended area")
	}
	return areas, summary
}
