package cbc

import (
	"net/http"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/pws/cbs"
)

// duplicateWindow is how long a UE remembers a warning, and drops another with the
// same identifier and serial number as a duplicate (TS 23.041 §8.2).
const duplicateWindow = 24 * time.Hour

// A serialUse is the latest use of a serial number with one message identifier.
type serialUse struct {
	alertID uint64
	// freeFrom is when the last UE will have forgotten that alert.
	freeFrom time.Time
}

func serialKey(key cbs.Key) []byte {
	return encodeNumber(uint64(key.ID)<<16 | uint64(key.Serial))
}

// getSerialUse returns zero for a serial number that has never been used.
func (t tx) getSerialUse(key cbs.Key) serialUse {
	value, found := t.getRecord(serialsBucket, serialKey(key))
	if !found {
		return serialUse{}
	}
	return serialUse{alertID: decodeNumber(value), freeFrom: decodeTime(value[numberSize:])}
}

func (t tx) putSerialUse(key cbs.Key, use serialUse) error {
	value := append(encodeNumber(use.alertID), encodeTime(use.freeFrom)...)
	return t.putRecord(serialsBucket, serialKey(key), value)
}

// lastUserOf returns the alert that last had an identifier and serial number, or noAlert.
func (t tx) lastUserOf(key cbs.Key) uint64 { return t.getSerialUse(key).alertID }

// ownsKeys reports whether no later alert has taken an identifier and serial number of this one.
func (a *Alert) ownsKeys(t tx) bool {
	return !slices.ContainsFunc(a.Warnings, func(w *Warning) bool { return t.lastUserOf(w.Key) != a.ID })
}

// beginSerials sets the counter of a store that has never given out a serial number.
func (t tx) beginSerials(first int) error {
	if serials := t.bucket(serialsBucket); serials.Sequence() == 0 {
		return serials.SetSequence(uint64(first - 1))
	}
	return nil
}

// assignSerial gives a warning the next serial number that no UE remembers and no open alert has.
// All identifiers share one counter, because Wireshark mixes up the segments of
// warnings with equal serial numbers.
func (t tx) assignSerial(a *Alert, w *Warning) error {
	for range alert.SerialCount {
		counter, err := t.bucket(serialsBucket).NextSequence()
		if err != nil {
			return err
		}
		w.Serial = alert.SerialNumber(w.ID, int(counter%alert.SerialCount))
		if previous := t.getSerialUse(w.Key); a.Received.Before(previous.freeFrom) || t.isOpen(previous.alertID) {
			continue
		}

		lastBroadcast := a.expires().Add(delivery.Overrun)
		return t.putSerialUse(w.Key, serialUse{alertID: a.ID, freeFrom: lastBroadcast.Add(duplicateWindow)})
	}
	return httpapi.Problemf(http.StatusServiceUnavailable, "",
		"phones may still remember every serial number of identifier %d; each is free a day after its alert expires",
		w.ID)
}
