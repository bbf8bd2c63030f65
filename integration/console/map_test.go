package console

import (
	"math"
	"testing"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

func TestInChromiumAnAlertForAllCellsLightsThemUp(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)
	p.awaitPaint(inHarbourCell, idleCell)

	p.nrcast("send", "--type", "national", "--everywhere", "For all")
	p.awaitPaint(inHarbourCell, sending)
	p.awaitPaint(inHillCell, sending)
	p.await("#banner", "Alert 1: all cells")

	p.activate("#cancel-1")
	p.awaitPaint(inHillCell, idleCell)
	p.awaitCount("#banner:empty", 1)
}

func TestInChromiumAFarAreaLeavesTheLabItsSize(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)
	labWidth := func() float64 { return p.centreOf(hillMarker).x - p.centreOf(harbourMarker).x }
	p.awaitPolls(1)
	before := labWidth()

	p.nrcast("send", "--type", "severe", "--cell", "0x10", "--circle", "48,11,10km", "Far away")
	p.fill("#area", "-33,151,10km")
	p.awaitCount("#look-1", 1)
	p.awaitPolls(2)
	p.activate("#fit")
	p.awaitPolls(1)
	if after := labWidth(); before < 150 || math.Abs(after-before) > 1 {
		t.Errorf("the lab was %v pixels wide, and is %v", before, after)
	}

	p.activate("#look-1")
	p.awaitPaint(geo.Point{Latitude: 48, Longitude: 11}, alertArea)
}

func TestInChromiumSessionsWithOneAreaHaveALabelEach(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)
	for _, session := range []string{"000002", "000003", "000004"} {
		p.nrcast("mbs", "start", session, "--circle", "24.80,121.00,3km")
	}
	p.awaitCount("#labels .session", 4)
	p.checkApart("#labels span")
}

func TestInChromiumAnotherRadiosCellWithTheSameNumberStaysDark(t *testing.T) {
	t.Parallel()
	const withLTECell = `cbc: {cells: [{nci: "lte:0x10", position: "24.5,121", radius: 10km}]}`
	p, _ := openServer(t, servetest.Gateway+servetest.TwoTowns+withLTECell)

	p.nrcast("send", "--type", "severe", "--cell", "0x10", "Only in NR")
	p.awaitPaint(geo.Point{Latitude: 24.03, Longitude: 121.04}, sending)
	p.awaitPolls(2)
	p.awaitPaint(geo.Point{Latitude: 24.53, Longitude: 121.04}, idleCell)
}
