package phone

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/rrc"
)

const (
	// maxOtherCells is how many of a capture's other cells are named.
	maxOtherCells = 8
	// maxVisited keeps memory flat on the log of a long journey.
	maxVisited = 4096
)

// A cellChoice picks the records of one cell from a capture. In a phone's log it
// goes from cell to cell with that phone, unless one is wanted.
type cellChoice struct {
	wanted     rrc.Optional[rrc.CellIdentity]
	wantedText string
	log        logrus.FieldLogger

	chosen  rrc.Optional[rrc.CGI]
	hasSIB1 bool
	others  []rrc.CGI
	// mixed is set once a record could have been of any of several cells.
	mixed bool
	// visited has the latest SIB1 of each cell of a phone's log.
	visited map[rrc.CGI][]byte
	format  pcap.Format // of the latest record
}

// admit returns what the phone hears of a record.
func (c *cellChoice) admit(record pcap.Record) []pcap.Record {
	c.format = record.Format
	isPhoneLog := record.Format.Shows().PhoneLog
	switch {
	case isPhoneLog && !c.wanted.Present:
		return c.follow(record)
	case isPhoneLog && !record.Cell.Present:
		return nil
	case c.isOfChosenCell(record):
		return []pcap.Record{record}
	}
	return nil
}

// follow moves to the record's cell. A phone that comes back to a cell may use the SIB1 that
// it has stored, so that is heard again first.
func (c *cellChoice) follow(record pcap.Record) []pcap.Record {
	if !record.Cell.Present {
		return []pcap.Record{record}
	}
	cell := record.Cell.Value
	hasMoved := c.chosen != record.Cell
	c.chosen = record.Cell

	if isSIB1(record) {
		if c.visited == nil || len(c.visited) >= maxVisited {
			c.visited = map[rrc.CGI][]byte{}
		}
		c.visited[cell] = record.Payload
		c.hasSIB1 = true
	}
	if !hasMoved || isSIB1(record) || c.visited[cell] == nil {
		return []pcap.Record{record}
	}

	stored := record
	stored.Payload = c.visited[cell]
	stored.Channel = rrc.ChannelSIB1
	if cell.RAT == rrc.EUTRA {
		stored.Channel = rrc.ChannelLTESIB1
	}
	return []pcap.Record{stored, record}
}

// isOfChosenCell reports whether a record is, or may be, of the phone's cell.
func (c *cellChoice) isOfChosenCell(record pcap.Record) bool {
	if !record.Cell.Present {
		c.noteUnnamed()
		return true
	}

	cell := record.Cell.Value
	isWanted := !c.wanted.Present || c.wanted.Value == cell.Cell
	if isWanted && !c.chosen.Present {
		c.chosen = record.Cell
	}
	if c.chosen != record.Cell {
		c.noteOther(cell)
		return false
	}
	c.hasSIB1 = c.hasSIB1 || isSIB1(record)
	return true
}

func isSIB1(record pcap.Record) bool {
	return record.Channel == rrc.ChannelSIB1 || record.Channel == rrc.ChannelLTESIB1
}

func (c *cellChoice) noteUnnamed() {
	if c.chosen.Present && len(c.others) > 0 && !c.mixed {
		c.mixed = true
		c.log.Warn("the capture does not say which of its cells sent a message; assuming that the phone's sent all")
	}
}

func (c *cellChoice) noteOther(cell rrc.CGI) {
	if len(c.others) >= maxOtherCells || slices.Contains(c.others, cell) {
		return
	}
	c.others = append(c.others, cell)
	if !c.wanted.Present {
		c.log.Infof("the capture also has %s, which --cell %s chooses", cell, cell.Cell)
	}
}

// checkFound says at the end of the capture why the phone had no cell to camp on.
func (c *cellChoice) checkFound() error {
	switch {
	case c.hasSIB1:
		return nil
	case !c.chosen.Present && len(c.others) > 0:
		return fmt.Errorf("the capture has no cell %s, but has %s%s", c.wanted.Value, list(c.others), c.advice())
	}
	problem := "the capture has no SIB1 that can be read, so a phone finds no cell"
	if advice := c.format.Advice(); advice != "" {
		problem += ". " + advice
	}
	return errors.New(problem)
}

// advice is empty unless the wanted cell, read as hexadecimal, is one of the others.
func (c *cellChoice) advice() string {
	for _, other := range c.others {
		if advice := notation.CellAdvice(c.wantedText, other.PLMN, c.others); advice != "" {
			return "; " + advice
		}
	}
	return ""
}
