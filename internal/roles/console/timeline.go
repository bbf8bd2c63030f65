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
	// maxCells is how many have their air followed.
	maxCells = 64
	// A PDU that comes again within this time is not news.
	repeatTime = 2 * time.Second
)

type entry struct {
	Number int       `json:"number"`
	Time   time.Time `json:"time"`
	Source string    `json:"source"`
	Kind   string    `json:"kind"`
	Text   string    `json:"text"`
}

// A timeline is what is new on the air, and what the phones make of it.
type timeline struct {
	entries []entry
	count   int
	cells   map[rrc.CGI]*cellAir
}

type cellAir struct {
	sib1   []byte
	recent map[string]time.Time // by channel and payload
	areas  []describe.Area
	mcch   *rrc.MBSBroadcastConfiguration
}

func (t *timeline) add(source, kind, text string) {
	t.count++
	t.entries = append(t.entries[max(0, len(t.entries)+1-maxEntries):], entry{t.count, time.Now(), source, kind, text})
}

func (t *timeline) hear(tx plugin.Transmission, profile rrc.Profile) {
	air := t.cells[tx.Cell]
	if air == nil {
		if len(t.cells) == maxCells {
			return
		} else if t.cells == nil {
			t.cells = make(map[rrc.CGI]*cellAir)
		}
		air = &cellAir{recent: make(map[string]time.Time)}
		t.cells[tx.Cell] = air
	}
	if !air.isNews(tx) {
		return
	}
	pdu, _ := describe.Air(tx.Channel, tx.Payload, profile) // the node's own encoding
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

func (a *cellAir) isNews(tx plugin.Transmission) bool {
	if tx.Channel == rrc.ChannelSIB1 || tx.Channel == rrc.ChannelLTESIB1 {
		maps.DeleteFunc(a.recent, func(_ string, at time.Time) bool { return time.Since(at) > repeatTime })
		changed := !bytes.Equal(a.sib1, tx.Payload)
		a.sib1 = tx.Payload
		return changed
	}
	key := tx.Channel.String() + string(tx.Payload)
	_, repeated := a.recent[key]
	a.recent[key] = time.Now()
	return !repeated
}

// A sessionArea is one intended area of an MBS session.
type sessionArea struct {
	Session rrc.TMGI `json:"session"`
	describe.Shape
}

// sessionAreas reads the air as a UE would, and names an area once for all cells.
func (t *timeline) sessionAreas() []sessionArea {
	areas := make(map[string]sessionArea)
	for _, air := range t.cells {
		if air.mcch == nil {
			continue
		}
		for _, session := range air.mcch.Sessions {
			for _, area := range air.areas {
				if slices.Contains(session.Areas, area.ID.Value) {
					found := sessionArea{session.ID.TMGI, area.Shape}
					areas[string(httpapi.JSON(found).Content)] = found
				}
			}
		}
	}
	var sorted []sessionArea
	for _, key := range slices.Sorted(maps.Keys(areas)) {
		sorted = append(sorted, areas[key])
	}
	return sorted
}
