package sibbuilder

import "github.com/nrcast/nrcast/rrc"

// cellSI is a cell's system information as SIB1 lists it: the SI windows and the
// value tags. A [Planner] and a [Builder] are each built around one, and differ
// in who decides when it changes.
type cellSI struct {
	config   Config
	entries  warningEntries
	ordinary ordinarySI
	started  bool
}

// configure checks the configuration, and lays out what the host's SIB1 lists.
func (c *cellSI) configure(config Config) error {
	first, err := config.complete()
	if err != nil {
		return err
	}
	c.config = config
	c.entries.order = rrc.WarningSIBs()
	c.ordinary.current = first
	return nil
}

// start takes now as the moment at which the cell comes on the air.
func (c *cellSI) start(now rrc.Slot) {
	c.started = true
	if c.config.History != nil {
		c.restoreHistory(now, c.config.History)
	}
}

// holdWarningTags records that the current tags of the warning SIBs are on the air
// until a slot. UEs may hold them for the validity time after that.
func (c *cellSI) holdWarningTags(onAirUntil rrc.Slot) {
	if !c.config.hasWarningTags() {
		return
	}
	heldUntil := onAirUntil + c.config.validityTime()
	for _, sib := range c.entries.listed() {
		c.entries.tags[warningIndex(sib)].holdUntil(heldUntil)
	}
}

// encodeSIB1 returns the SIB1 that the cell has now.
func (c *cellSI) encodeSIB1(now rrc.Slot) ([]byte, error) {
	warnings := c.entries.typeInfos()
	return c.config.encodeSIB1(c.ordinary.current, warnings[:c.entries.count], now)
}
