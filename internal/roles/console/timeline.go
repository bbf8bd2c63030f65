package console

import (
	"bytes"
	"maps"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

const (
	maxEntries = 100
	// maxCells is how many cells the timeline follows.
	maxCells = 64
	// A PDU that comes again within repeatTime is a repetition, and gets no entry.
	repeatTime = 2 * time.Second
)

// An entry is one line of the timeline.
type entry struct {
	Number int       `json:"number"`
	Time   time.Time `json:"time"`
	Source string    `json:"source"`
	Kind   string    `json:"kind"`
	Text   string    `json:"text"`
}

// A timeline lists what is new on the air, and what the phones make of it.
type timeline struct {
	entries    []entry
	lastNumber int
	cells      map[rrc.CGI]*cellAir
}

// A cellAir is what a cell has transmitted lately.
type cellAir struct {
	sib1     []byte
	lastSent map[pduKey]time.Time
	areas    []describe.Area // from SIB27
	mcch     *rrc.MBSBroadcastConfiguration
}

type pduKey struct {
	channel rrc.Channel
	payload string
}

func (t *timeline) add(source, kind, text string) {
	t.lastNumber++
	e := entry{Number: t.lastNumber, Time: time.Now(), Source: source, Kind: kind, Text: text}
	t.entries = appendBounded(t.entries, e, maxEntries)
}

// appendBounded appends an item, and drops the oldest items beyond the limit.
func appendBounded[T any](list []T, item T, limit int) []T {
	list = append(list, item)
	excess := max(0, len(list)-limit)
	return list[excess:]
}

// addTransmission adds an entry for a transmission, unless that is a repetition.
func (t *timeline) addTransmission(tx plugin.Transmission, profile rrc.Profile) {
	air := t.follow(tx.Cell)
	if air == nil {
		return
	}
	isNew := air.record(tx)
	if !isNew {
		return
	}

	pdu, _ := describe.Air(tx.Channel, tx.Payload, profile) // The node has encoded it.
	kind := pdu.Kind
	for _, sib := range pdu.SIBs {
		if sib.Type == rrc.TypeSIB27 {
			air.areas = sib.Areas
		} else if sib.Warning != nil {
			kind = "warning"
		}
	}
	if pdu.MCCH != nil {
		air.mcch = pdu.MCCH
	}
	t.add("cell "+tx.Cell.Cell.String(), kind, pdu.Summary)
}

// follow returns the record of a cell, or nil if maxCells others are followed already.
func (t *timeline) follow(cell rrc.CGI) *cellAir {
	if air := t.cells[cell]; air != nil {
		return air
	}
	if len(t.cells) == maxCells {
		return nil
	}

	if t.cells == nil {
		t.cells = make(map[rrc.CGI]*cellAir)
	}
	air := &cellAir{lastSent: make(map[pduKey]time.Time)}
	t.cells[cell] = air
	return air
}

// record notes a transmission, and reports whether it is new. SIB1 is new when it has
// changed, and any other PDU when it was not sent lately.
func (a *cellAir) record(tx plugin.Transmission) bool {
	if tx.Channel == rrc.ChannelSIB1 || tx.Channel == rrc.ChannelLTESIB1 {
		// SIB1 comes regularly, so it also serves as the timer for forgetting.
		maps.DeleteFunc(a.lastSent, func(_ pduKey, at time.Time) bool { return time.Since(at) > repeatTime })

		changed := !bytes.Equal(a.sib1, tx.Payload)
		a.sib1 = tx.Payload
		return changed
	}

	key := pduKey{channel: tx.Channel, payload: string(tx.Payload)}
	_, repeated := a.lastSent[key]
	a.lastSent[key] = time.Now()
	return !repeated
}

// A sessionArea is one intended area of an MBS session.
type sessionArea struct {
	Session rrc.TMGI `json:"session"`
	describe.Shape
}

// sessionAreas returns the intended areas that are on the air, in a stable order. An area
// that several cells broadcast is listed once.
func (t *timeline) sessionAreas() []sessionArea {
	byJSON := make(map[string]sessionArea)
	for _, air := range t.cells {
		for _, area := range air.sessionAreas() {
			key := string(httpapi.JSON(area).Content)
			byJSON[key] = area
		}
	}

	var sorted []sessionArea
	for _, key := range slices.Sorted(maps.Keys(byJSON)) {
		sorted = append(sorted, byJSON[key])
	}
	return sorted
}

// sessionAreas looks up the area ids of the MCCH's sessions in SIB27, as a UE would.
func (a *cellAir) sessionAreas() []sessionArea {
	if a.mcch == nil {
		return nil
	}

	var found []sessionArea
	for _, session := range a.mcch.Sessions {
		for _, area := range a.areas {
			if slices.Contains(session.Areas, area.ID.Value) {
				found = append(found, sessionArea{Session: session.ID.TMGI, Shape: area.Shape})
			}
		}
	}
	return found
}
