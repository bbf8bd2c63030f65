package console

import (
	"cmp"
	"maps"
	"net/http"
	"slices"

	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/live"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// An inspection is one cell's schedule, and what it has sent in the last SFN cycle.
type inspection struct {
	Name string `json:"name"`
	// TACs is from SIB1, where a beam has those of the ground that it covers.
	TACs []rrc.TAC `json:"tacs"`
	schedule
	// EarlierValidityTime is the pwsValidityTime under which a warning was last sent.
	EarlierValidityTime rrc.ValidityTime `json:"earlierValidityTime,omitzero"`
	mapping
	SlotsInFrame rrc.Slot `json:"slotsInFrame"`
	// Now counts from the latest start of SFN 0.
	Now  rrc.Slot `json:"now"`
	Rows []*row   `json:"rows"`
	// Messages has those that the rows refer to by index.
	Messages []describe.PDU `json:"messages"`
}

// A row is one lane of the frame strip.
type row struct {
	Name  lane  `json:"name"`
	Topic topic `json:"topic"`
	// SIBs is for an SI message. If SIB1 does not list that at present, it is as it was listed Earlier.
	SIBs    []rrc.SIBTypeInfo `json:"sibs"`
	Earlier bool              `json:"earlier,omitzero"`
	// BetweenBroadcasts says that a warning is running in it, so SIB1 will list it again.
	BetweenBroadcasts bool              `json:"betweenBroadcasts,omitzero"`
	NotBroadcasting   bool              `json:"notBroadcasting,omitzero"`
	Windows           *windows          `json:"windows,omitzero"`
	Marks             []mark            `json:"marks"`
	Latest            rrc.Optional[int] `json:"latest,omitzero"`
}

// A mark is a transmission, Age slots before the inspection.
type mark struct {
	Age     rrc.Slot `json:"age"`
	Message int      `json:"message"`
}

func (c *Console) serveInspection(w http.ResponseWriter, r *http.Request) error {
	cell, err := c.findCell(r.PathValue("id"))
	if err != nil {
		return err
	}
	var running []lane
	cell.node.broadcaster.Do(func(node *plugin.Node, _ live.Instant) {
		running = warningLanes(node.WarningSIBs(cell.CGI.Cell), cell.CGI.RAT)
	})
	return answerLocked(c, w, func() (inspection, error) {
		return cell.inspect(cell.node.now.Slot, cell.node.spacing, running), nil
	})
}

func (c *Console) findCell(name string) (*cell, error) {
	cgi, err := notation.Cell(name, c.network.PLMN)
	if err != nil {
		return nil, badRequest(err)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, node := range c.nodes {
		if cell := node.cells[cgi.Cell]; cell != nil {
			return cell, nil
		}
	}
	return nil, httpapi.Problemf(http.StatusNotFound, "", "this server does not run cell %.40s", name)
}

// inspect is told which lanes have a warning running, as the air does not show that between broadcasts.
func (c *cell) inspect(now rrc.Slot, scs rrc.SubcarrierSpacing, running []lane) inspection {
	if len(c.sent) > 0 {
		now = max(now, c.sent[len(c.sent)-1].slot) // the gNB may be in the middle of its transmissions
	}
	found := inspection{
		Name:         c.CGI.Cell.String(),
		TACs:         c.trackingAreas(),
		schedule:     scheduleOf(c.latest[sib1Lane], scs),
		SlotsInFrame: scs.SlotsIn(1),
		Now:          now % scs.SlotsIn(rrc.SFNCycle),
	}
	found.mapping = c.mapping(&found.schedule)

	indexes := make(map[*message]int)
	indexOf := func(m *message) int {
		if _, isListed := indexes[m]; !isListed {
			indexes[m] = len(found.Messages)
			found.Messages = append(found.Messages, m.PDU)
		}
		return indexes[m]
	}

	rows := c.scheduledRows(&found.schedule, scs)
	// SIB1 lists a warning SIB only during a broadcast, which is too short to read its value tag.
	for _, name := range slices.Sorted(maps.Keys(c.warningSIB1s)) {
		earlier := scheduleOf(c.warningSIB1s[name], scs)
		found.EarlierValidityTime = cmp.Or(earlier.PWSValidityTime, found.EarlierValidityTime)
		if row := c.scheduledRows(&earlier, scs)[name]; row != nil && rows[name] == nil {
			row.Earlier = true
			row.BetweenBroadcasts = slices.Contains(running, name)
			rows[name] = row
		}
	}
	for name, latest := range c.latest {
		if rows[name] == nil {
			rows[name] = &row{Name: name, Topic: latest.topic}
		}
		rows[name].Latest = rrc.Some(indexOf(latest))
	}
	for _, s := range c.sentAfter(now - scs.SlotsIn(rrc.SFNCycle)) {
		row := rows[s.message.lane]
		row.Marks = append(row.Marks, mark{Age: now - s.slot, Message: indexOf(s.message)})
	}
	found.Rows = slices.SortedFunc(maps.Values(rows), compareRows)
	return found
}

func (c *cell) sentAfter(slot rrc.Slot) []sending {
	bySlot := func(s sending, slot rrc.Slot) int { return cmp.Compare(s.slot, slot) }
	first, _ := slices.BinarySearchFunc(c.sent, slot+1, bySlot)
	return c.sent[first:]
}

func (c *cell) trackingAreas() []rrc.TAC {
	if latest := c.latest[sib1Lane]; latest != nil && latest.SIB1 != nil && !latest.SIB1.TAC.Present {
		return latest.SIB1.TrackingAreas.Codes()
	}
	return []rrc.TAC{c.TAC}
}

// scheduledRows returns the rows that have windows, whether or not anything was sent in them.
func (c *cell) scheduledRows(s *schedule, scs rrc.SubcarrierSpacing) map[lane]*row {
	rows := map[lane]*row{pagingLane: {Name: pagingLane, Topic: topicPaging, Windows: s.paging}}
	for _, m := range s.messages {
		if len(m.SIBs) == 0 {
			continue
		}
		first := m.SIBs[0].Type
		rows[laneOf(first)] = &row{
			Name:            laneOf(first),
			Topic:           topicOf(first, c.CGI.RAT),
			SIBs:            m.SIBs,
			NotBroadcasting: m.NotBroadcasting,
			Windows:         windowsOf(m, scs),
		}
	}
	if sib := c.currentSIB(s, rrc.TypeSIB20); sib != nil {
		if sib20, isDecoded := sib.Fields.(*rrc.SIB20); isDecoded {
			rows[mcchLane] = &row{Name: mcchLane, Topic: topicMBS, Windows: mcchWindows(&sib20.MCCH, scs)}
		}
	}
	return rows
}

// compareRows puts them in the order in which a phone needs them, and SIBs by their numbers.
func compareRows(a, b *row) int {
	rank := map[lane]int{pagingLane: -1, mcchLane: 1, noticeLane: 2}
	return cmp.Or(
		cmp.Compare(rank[a.Name], rank[b.Name]),
		cmp.Compare(len(a.Name), len(b.Name)),
		cmp.Compare(a.Name, b.Name),
	)
}
