package alert

import (
	"math"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// MaxBroadcasts is the largest Number of Broadcasts Requested (TS 38.413 §9.3.1.38).
const MaxBroadcasts = math.MaxUint16

// rats is the radio access technologies. The AMF sends a transfer to the nodes of only one.
var rats = []rrc.RAT{rrc.NR, rrc.EUTRA}

// Starts returns the Namf transfers that start the warning. There is one for each RAT
// and each kind of area, because a request can name only one of each (TS 23.041 §9.2.26).
//
// Each has the Concurrent Warning Message Indicator. Without it, a node would end all its
// other warnings, also those of other senders.
func (w *Warning) Starts(now time.Time) ([]namf.Transfer, error) {
	request := w.writeReplace(now)
	request.Concurrent = true

	var transfers []namf.Transfer
	for _, rat := range rats {
		for _, area := range w.warningAreaLists(rat) {
			request.Area = area
			pdu, err := free5gc.Marshal(&free5gc.WriteReplaceWarningRequest{WriteReplace: request})
			if err != nil {
				return nil, err
			}

			transfer := namf.Transfer{PDU: pdu, RAT: rrc.Some(rat)}
			if tais, ok := area.(pws.TAIList); ok {
				transfer.TAIs = tais
			}
			transfers = append(transfers, transfer)
		}
	}
	return transfers, nil
}

// Stops returns the Namf transfers that cancel the warning in every cell.
func (w *Warning) Stops() []namf.Transfer {
	request := &free5gc.PWSCancelRequest{Cancel: pws.Cancel{Key: w.Key}}
	pdu, _ := free5gc.Marshal(request) // any key can be encoded

	var transfers []namf.Transfer
	for _, rat := range rats {
		transfers = append(transfers, namf.Transfer{PDU: pdu, RAT: rrc.Some(rat)})
	}
	return transfers
}

// warningAreaLists returns the Warning Area List of each request that the nodes of one RAT need.
func (w *Warning) warningAreaLists(rat rrc.RAT) []pws.Area {
	if w.IsEverywhere() {
		return []pws.Area{nil} // a request without the list is for all cells
	}

	var cells pws.CellList
	for _, cell := range w.Cells {
		if cell.RAT == rat {
			cells = append(cells, cell)
		}
	}

	var lists []pws.Area
	if cells != nil {
		lists = append(lists, cells)
	}
	if w.TAIs != nil {
		lists = append(lists, pws.TAIList(w.TAIs))
	}
	return lists
}

// writeReplace returns the warning as a Write-Replace Warning Request, without an area.
func (w *Warning) writeReplace(now time.Time) pws.WriteReplace {
	request := pws.WriteReplace{
		Key:              w.Key,
		RepetitionPeriod: w.Period(),
		Broadcasts:       w.broadcastsUntilExpiry(now),
		CodingScheme:     rrc.Optional[cbs.CodingScheme]{Value: w.Scheme, Present: w.Contents != nil},
		Contents:         w.Contents,
		Coordinates:      w.Coordinates,
	}
	if remaining := w.Expires.Sub(now); remaining > 0 && remaining < w.Period() {
		// A mapped cell waits one period for a beam, and that must not outlast the warning.
		request.RepetitionPeriod = max(remaining.Truncate(time.Second), time.Second)
	}
	if w.ID.IsETWS() {
		request.WarningType = rrc.Some(etwsWarningType(w.ID) | cbs.UserAlert | cbs.Popup)
	}
	return request
}

// broadcastsUntilExpiry returns the Number of Broadcasts Requested with which the gNB
// stops at the expiry by itself, even if no CBC is there to cancel the warning. It is
// never 0, which would mean "until cancelled".
func (w *Warning) broadcastsUntilExpiry(now time.Time) int {
	period := w.Period()
	remaining := w.Expires.Sub(now)
	broadcasts := int64((remaining + period - 1) / period) // rounded up
	return int(max(1, min(broadcasts, MaxBroadcasts)))
}

// etwsWarningType returns the Warning Type that goes with an ETWS identifier, without its flags.
func etwsWarningType(id cbs.MessageIdentifier) cbs.WarningType {
	switch id {
	case cbs.Earthquake:
		return cbs.WarningEarthquake
	case cbs.Tsunami:
		return cbs.WarningTsunami
	case cbs.EarthquakeAndTsunami:
		return cbs.WarningEarthquakeAndTsunami
	case cbs.ETWSTest:
		return cbs.WarningTest
	default:
		return cbs.WarningOther
	}
}
