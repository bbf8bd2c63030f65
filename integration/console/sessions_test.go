package console

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

const hillSquare = `{"type": "Polygon", "coordinates":
	[[[121.09, 24.69], [121.11, 24.69], [121.11, 24.71], [121.09, 24.71], [121.09, 24.69]]]}`

func TestInChromiumASessionIsStartedChangedAndStopped(t *testing.T) {
	t.Parallel()
	const card = "#session-000002-208-93"
	p := openDemo(t, "ground", laptop)
	p.click("#sessions-tab")
	p.await("#sessions", "MBS 000001")

	p.fill("#session-area", "48,11,10km")
	p.activate("#session-send")
	p.await("#session-outcome .problem", "out of the network's reach")

	p.activate("#clear")
	p.click(`[data-tool="circle"]`)
	harbour := p.centreOf(harbourMarker)
	p.drag(harbour, harbour.plus(30, 0))
	p.activate("#session-send")
	p.await("#session-outcome", "Session 000002 was started")
	p.await(card, "gNB 1 of 208/93: set up")
	p.await(card, "on air in 3 cells")
	p.await(harbourPhone, "receives MBS 000002")

	p.activate(card + ` [data-action="change"]`)
	if area := p.value("#session-area"); !strings.HasPrefix(area, "24.84") {
		t.Errorf("the form starts from the area %q", area)
	}
	p.activate("#clear")
	p.drop(p.centreOf("#map"), writeFile(t, "hills.geojson", hillSquare))
	p.await("#session-geojson-file", "hills.geojson")
	p.activate("#session-send")
	p.await("#session-outcome", "Session 000002 was changed")
	p.await(hillPhone, "receives MBS 000002")
	p.awaitGone(harbourPhone, "receives")
	p.screenshot("sessions.png")

	p.activate(card + ` [data-action="change"]`)
	p.activate(card + ` [data-action="stop"]`)
	p.await("#session-send", "Start session")
	p.await("#session-outcome", "Session 000002 was stopped")
	p.awaitCount(card, 0)
	if focused := p.focused(); focused != "session-000001-208-93" {
		t.Errorf("after Stop the focus is on %q", focused)
	}
	p.awaitGone(hillPhone, "receives MBS 000002")
}

func TestInChromiumChangeKeepsADraft(t *testing.T) {
	t.Parallel()
	const draft = "24.8,121,3km"
	p := openDemo(t, "ground", laptop)
	p.nrcast("mbs", "start", "000002", "--cell", "0x10@1")
	p.click("#sessions-tab")
	wantForm := func(want string) {
		t.Helper()
		got := p.value("#session-id") + " " + p.value("#session-cells") + " " + p.value("#session-area")
		if got != want {
			t.Errorf("the form has %q, want %q", got, want)
		}
	}
	p.fill("#session-id", "0000aa")
	p.fill("#session-area", draft)
	p.fill("#session-cells", "0x20")
	p.drop(p.centreOf("#map"), writeFile(t, "hills.geojson", hillSquare))
	p.await("#session-geojson-file", "hills.geojson")

	p.activate("#change-000002-208-93")
	wantForm("000002 0x10@000001 ")
	p.awaitCount("#session-geojson-file[hidden]", 1)
	p.fill("#session-cells", "0x30")

	// An unsent change is a draft too.
	p.activate("#change-000001-208-93")
	p.activate("#change-000002-208-93")
	p.activate("#change-000002-208-93")
	wantForm("000002 0x30 ")
	p.activate("#session-send")
	p.await("#session-outcome", "Session 000002 was changed")
	wantForm("0000aa 0x20 " + draft)

	p.activate("#change-000001-208-93")
	p.activate("#session-keep")
	wantForm("0000aa 0x20 " + draft)
	p.await("#session-geojson-file:not([hidden])", "hills.geojson")
}

func TestInChromiumChangeLeavesOtherLocationsAndUneditedShapesAsTheyAre(t *testing.T) {
	t.Parallel()
	p, s := openServer(t, servetest.Gateway+servetest.TwoTowns+servetest.CBC)
	amf := namf.Client{Client: s.Client, Root: s.HTTP.URL()}
	startInBothTowns(t, amf)
	area := func() free5gc.ServiceArea {
		t.Helper()
		contexts, err := amf.ListContexts(t.Context())
		check(t, err)
		return contexts.Sessions[0].Area
	}
	before := area()
	p.click("#sessions-tab")
	p.await("#sessions", "Location 1: 2 intended areas, in cell 0x10@000001")
	p.await("#sessions", "Location 2: 2 intended areas, in cell 0x11@123456")
	p.screenshot("locations.png")

	change := func(location, addedShape string) {
		t.Helper()
		p.activate("#change-000001-208-93-location-" + location)
		p.await("#session-send", "Change location "+location)
		p.fill("#session-area", p.value("#session-area")+"\n"+addedShape)
		p.activate("#session-send")
		p.await("#session-outcome", "Session 000001 was changed.")
	}
	change("1", "")
	if diff := cmp.Diff(before, area()); diff != "" {
		t.Errorf("a change of nothing has changed the area:\n%s", diff)
	}

	change("2", "25.03,121,1km")
	p.await("#sessions", "Location 2: 3 intended areas")
	after := area()
	after[1].IntendedAreas = after[1].IntendedAreas[1:] // the new one is first
	if diff := cmp.Diff(before, after); diff != "" {
		t.Errorf("a new shape has changed the rest:\n%s", diff)
	}
}

// startInBothTowns starts a location-dependent session, as an MB-SMF would. Each location has a circle and a polygon.
func startInBothTowns(t *testing.T, amf namf.Client) {
	t.Helper()
	network := plugin.DefaultConfig().PLMN
	session := namf.Broadcast{CellTAIs: make(map[rrc.CGI]rrc.TAI), Transfer: free5gc.DefaultTransfer()}
	session.TMGI = rrc.TMGI{Service: 1}.In(network)
	for i, tac := range []rrc.TAC{1, 0x123456} {
		cell := rrc.CGI{PLMN: network, Cell: rrc.CellIdentity(0x10 + i)}
		location := free5gc.Location{AreaSessionID: rrc.Some(uint16(i + 1)), Cells: []rrc.CGI{cell}}
		town := geo.Point{Latitude: float64(24 + i), Longitude: 121}
		north := geo.Point{Latitude: town.Latitude + 0.02, Longitude: 121}
		east := geo.Point{Latitude: town.Latitude, Longitude: 121.02}
		_, err := location.AddShapes(geo.Circle{Centre: town, Radius: 2000}, geo.Polygon{town, north, east})
		check(t, err)
		session.Area = append(session.Area, location)
		session.CellTAIs[cell] = rrc.TAI{PLMN: network, TAC: tac}
	}
	_, err := amf.CreateContext(t.Context(), session)
	check(t, err)
}
