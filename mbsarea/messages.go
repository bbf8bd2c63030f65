package mbsarea

import (
	"fmt"

	"github.com/nrcast/nrcast/rrc"
)

// This file makes a cell's three messages and holds them to their limits, for Build and Cell alike.

// maxPDSCHConfigs is maxNrofPDSCH-ConfigPTM-r17 (TS 38.331 §6.4).
const maxPDSCHConfigs = 16

func (c *CellConfig) sib20() rrc.SIB20 { return rrc.SIB20{MCCH: c.MCCH, CFR: c.CFR} }

// encodeSIB20 returns the SIB's own encoding, and the SI message that carries it.
func (c *CellConfig) encodeSIB20() (bare, message []byte, err error) {
	sib := c.sib20()
	bare, err = sib.Append(nil)
	if err != nil {
		return nil, nil, err
	}
	message, err = c.siMessage(rrc.TypeSIB20, bare)
	if err != nil {
		return nil, nil, fmt.Errorf("%w: %w", rrc.ErrRange, err)
	}
	return bare, message, nil
}

// encodeSIB27 returns the SIB's own encoding, and the SI message that carries it.
func (c *CellConfig) encodeSIB27(sib rrc.SIB27) (bare, message []byte, err error) {
	bare, err = sib.Append(nil, c.Profile)
	if err != nil {
		return nil, nil, err
	}
	message, err = c.siMessage(rrc.TypeSIB27, bare)
	if err != nil {
		return nil, nil, noRoomForAreas(len(sib.Areas), err)
	}
	return bare, message, nil
}

// siMessage returns the BCCH-DL-SCH message with one SIB, unless it is too large for the cell.
func (c *CellConfig) siMessage(t rrc.SIBType, bare []byte) ([]byte, error) {
	si := rrc.SystemInformation{SIBs: []rrc.SIB{&rrc.EncodedSIB{SIBType: t, Bytes: bare}}}
	message, err := si.Append(nil, c.Profile)
	if err != nil {
		return nil, err
	}
	if len(message) > c.MaxSIOctets {
		const format = "the SI message with %s has %d octets, and the limit is %d"
		return nil, fmt.Errorf(format, t, len(message), c.MaxSIOctets)
	}
	return message, nil
}

// mcchFor returns the MCCH message of sessions whose areas all have ids.
func (c *CellConfig) mcchFor(sessions []*cellSession, ids *areaIDs) rrc.MBSBroadcastConfiguration {
	var infos []rrc.MBSSessionInfo
	for _, session := range sessions {
		info := session.info
		info.Areas = ids.of(session.areas, c.Profile)
		infos = append(infos, info)
	}
	return c.mcchWith(infos...)
}

func (c *CellConfig) mcchWith(sessions ...rrc.MBSSessionInfo) rrc.MBSBroadcastConfiguration {
	return rrc.MBSBroadcastConfiguration{Sessions: sessions, Neighbours: c.Neighbours, MTCHConfig: c.MTCH}
}

// checkSession says why the cell's MCCH cannot list a session.
func (c *CellConfig) checkSession(session *cellSession) error {
	alone := c.mcchWith(session.info)
	if _, err := alone.Append(nil, c.Profile); err != nil {
		return err
	}

	drx, pdsch, ssbWindows := c.MTCH.Lengths()
	if c.MTCH.PDSCH == nil && c.CFR != nil {
		pdsch = maxPDSCHConfigs // the index is into the CFR's own list, which is not parsed
	}
	if err := checkIndex("DRX", session.info.DRX, drx); err != nil {
		return err
	}
	if err := checkIndex("PDSCH", session.info.PDSCH, pdsch); err != nil {
		return err
	}
	return checkIndex("SSB window", session.info.SSBWindow, ssbWindows)
}

// checkIndex refuses an index past the end of one of the host's lists.
func checkIndex(list string, index rrc.Optional[int], length int) error {
	if index.Present && index.Value >= length {
		const format = "%w: the session names %s configuration %d, and the cell has %d"
		return fmt.Errorf(format, rrc.ErrRange, list, index.Value, length)
	}
	return nil
}

func checkSessionCount(count int) error {
	if count > rrc.MaxMBSSessions {
		return fmt.Errorf("%w: it would have %d, and the MCCH holds %d sessions", ErrNoRoom, count, rrc.MaxMBSSessions)
	}
	return nil
}

func checkAreaCount(count int) error {
	if count > rrc.MaxIntendedAreas {
		const format = "%w: its sessions would have %d different areas, and SIB27 holds %d"
		return fmt.Errorf(format, ErrNoRoom, count, rrc.MaxIntendedAreas)
	}
	return nil
}

// noRoomForAreas is the error for a cause that keeps the SIBs off the air when there are so many areas.
func noRoomForAreas(count int, cause error) error {
	if count == 0 {
		return fmt.Errorf("%w: %w", ErrNoRoom, cause)
	}
	return fmt.Errorf("%w: with %d areas, %w", ErrNoRoom, count, cause)
}
