package gateway

import (
	"slices"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// Our CBC learns from the roster which nodes are OCUDU, and plans for them. This file
// holds every caller to the same rules, as a standard Namf client cannot know of them.

// fitToOCUDU returns a request as OCUDU may be sent it, or else why it may not. A start
// asks for one broadcast, because nothing could stop the others.
func (n *node) fitToOCUDU(pdu []byte) ([]byte, namf.Reason) {
	message, _ := free5gc.Parse(pdu) // the transfer has been parsed before
	start, isStart := message.(*free5gc.WriteReplaceWarningRequest)
	if !isStart {
		return nil, namf.TakesNoCancel
	}

	widening := n.ocudu.Value.Widening(start.Area, start.Coordinates, n.taiList)
	switch {
	case start.ID == cbs.GeoFencingTrigger:
		return nil, namf.TakesNoTrigger
	case n.isOutside(start.Area):
		return nil, namf.OutsideArea
	case widening != "" && !n.ocudu.Value.AllowWider:
		return nil, namf.Reason(widening.HeldBack())
	case !n.ocudu.Value.Fits(pdu, start.Contents):
		return nil, namf.TooLarge
	}

	if widening != "" {
		n.warnOnce("a warning reaches further than asked through OCUDU: "+string(widening), "")
	}
	if start.Broadcasts != 1 {
		n.warnOnce("OCUDU cannot cancel, so it is asked for one broadcast of each request", "")
		pdu = forOneBroadcast(*start, pdu)
	}
	return pdu, ""
}

// isOutside reports whether a list that OCUDU takes for all cells is known to have none of them.
func (n *node) isOutside(area pws.Area) bool {
	switch list := area.(type) {
	case pws.TAIList:
		return !n.servesAny(list)
	case pws.CellList:
		return slices.ContainsFunc(list, func(cell rrc.CGI) bool { return cell.RAT != rrc.NR })
	}
	return false
}
