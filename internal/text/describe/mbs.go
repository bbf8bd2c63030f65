package describe

import (
	"fmt"
	"strings"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/plural"
	"github.com/nrcast/nrcast/rrc"
)

// An Area is an MBS intended service area, decoded into its shape.
type Area struct {
	// ID is present in SIB27, and absent in NGAP.
	ID rrc.Optional[rrc.AreaID] `json:"id,omitzero"`
	Shape
	// Unreadable says why the shape is missing.
	Unreadable string `json:"unreadable,omitzero"`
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

func describeArea(coordinates rrc.AreaCoordinates) Area {
	shape, err := geo.ParseIntendedArea(coordinates)
	if err != nil {
		return Area{Unreadable: err.Error()}
	}
	return Area{Shape: ShapeOf(shape)}
}

// describeEncodedArea describes an area as NGAP carries it, in its RRC encoding.
func describeEncodedArea(encoded []byte) Area {
	coordinates, err := rrc.ParseAreaCoordinates(encoded)
	if err != nil {
		return Area{Unreadable: err.Error()}
	}
	return describeArea(coordinates)
}

func describeSIB20(encoded []byte) (sib SIB, summary string, err error) {
	sib20, err := rrc.ParseSIB20(encoded)
	if err != nil {
		return SIB{}, "", err
	}
	repetition := sib20.MCCH.RepetitionPeriod.Duration()
	modification := sib20.MCCH.ModificationPeriod.Duration()
	summary = fmt.Sprintf("MCCH every %v, changing every %v", repetition, modification)
	return SIB{Type: rrc.TypeSIB20, Fields: &sib20}, summary, nil
}

func describeSIB27(encoded []byte, profile rrc.Profile) (sib SIB, summary string, err error) {
	sib27, err := rrc.ParseSIB27(encoded, profile)
	if err != nil {
		return SIB{}, "", err
	}
	sib = SIB{Type: rrc.TypeSIB27, Fields: &sib27}
	if len(sib27.Areas) == 0 {
		return sib, "no areas", nil
	}

	var summaries []string
	for _, intended := range sib27.Areas {
		area := describeArea(intended.Coordinates)
		area.ID = rrc.Some(intended.ID)
		sib.Areas = append(sib.Areas, area)
		summaries = append(summaries, fmt.Sprintf("area %d is %s", intended.ID, area))
	}
	return sib, strings.Join(summaries, ", "), nil
}

// summarizeMCCH lists the sessions with their areas, or counts them if they are too many for a line.
func summarizeMCCH(message *rrc.MBSBroadcastConfiguration) string {
	const maxListed = 8
	if len(message.Sessions) == 0 || len(message.Sessions) > maxListed {
		return "MCCH: " + plural.Of(len(message.Sessions), "session")
	}

	var sessions []string
	for _, session := range message.Sessions {
		sessions = append(sessions, fmt.Sprintf("session %s in %s", session.ID.TMGI, summarizeAreaIDs(session.Areas)))
	}
	return "MCCH: " + strings.Join(sessions, ", ")
}

func summarizeAreaIDs(ids []rrc.AreaID) string {
	if len(ids) == 0 {
		return "the whole cell"
	}
	var numbers []string
	for _, id := range ids {
		numbers = append(numbers, fmt.Sprint(id))
	}
	return "area " + strings.Join(numbers, " and ")
}

func summarizeMCCHNotification(notification rrc.MCCHNotice) string {
	return "MCCH change notice: " + namesOfSet(
		flag{name: "start", set: notification&rrc.SessionStart != 0},
		flag{name: "change or stop", set: notification&rrc.SessionChange != 0},
	)
}

// A sessionMessage is an NGAP message about an MBS broadcast session.
type sessionMessage interface {
	free5gc.Message
	Session() free5gc.SessionID
}

// intendedAreas describes the areas in a Broadcast Session Setup or Modification
// Request. No other message has any.
func intendedAreas(message free5gc.Message) []Area {
	var serviceArea free5gc.ServiceArea
	switch m := message.(type) {
	case *free5gc.BroadcastSessionSetupRequest:
		serviceArea = m.Area
	case *free5gc.BroadcastSessionModificationRequest:
		serviceArea = m.Area
	}

	var areas []Area
	for _, location := range serviceArea {
		for _, encoded := range location.IntendedAreas {
			areas = append(areas, describeEncodedArea(encoded))
		}
	}
	return areas
}

func summarizeSessionMessage(message sessionMessage) string {
	summary := "session " + message.Session().TMGI.String()
	if answer, ok := message.(free5gc.SessionAnswer); ok && answer.Header().Role == free5gc.Unsuccessful {
		return fmt.Sprintf("%s (%s)", summary, answer.Outcome().Cause)
	}
	if areas := intendedAreas(message); len(areas) > 0 {
		summary += ", " + plural.Of(len(areas), "intended area")
	}
	return summary
}
