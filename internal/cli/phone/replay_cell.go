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

// maxOtherCells is how many of a capture's other cells are named.
const maxOtherCells = 8

// A cellChoice picks the records of one cell from a capture.
type cellChoice struct {
	wanted     rrc.Optional[rrc.CellIdentity]
	wantedText string
	log        logrus.FieldLogger

	chosen  rrc.Optional[rrc.CGI]
	hasSIB1 bool
	others  []rrc.CGI
	// mixed is set once a record could have been of any of several cells.
	mixed bool
}

// admits reports whether a record is, or may be, of the phone's cell.
func (c *cellChoice) admits(record pcap.Record) bool {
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
	return errors.New("the capture has no SIB1 that can be read, so a phone finds no cell; " +
		"OCUDU records SIB1 only as the cell starts")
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
