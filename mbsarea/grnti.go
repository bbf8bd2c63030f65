package mbsarea

import (
	"fmt"

	"github.com/nrcast/nrcast/rrc"
)

// A G-RNTI is 0001 to FFF2 (TS 38.321 §7.1). Those that are picked for a session
// come from the upper half.
const (
	firstPickedGRNTI = 0x8001
	lastGRNTI        = 0xfff2
)

// A grntiPool keeps two sessions from having the same G-RNTI. The zero value is empty.
type grntiPool struct {
	inUse      map[uint16]rrc.TMGI
	lastPicked uint16
}

// choose returns the G-RNTI that a session asks for, or picks one if that is zero.
func (p *grntiPool) choose(asked uint16, tmgi rrc.TMGI) (uint16, error) {
	if asked == 0 {
		return p.pick()
	}
	return asked, p.check(asked, tmgi)
}

// check says why the session cannot have a G-RNTI.
func (p *grntiPool) check(grnti uint16, tmgi rrc.TMGI) error {
	owner, taken := p.inUse[grnti]
	if grnti > lastGRNTI || (taken && owner != tmgi) {
		return fmt.Errorf("%w: G-RNTI %#04x is reserved or in use", rrc.ErrRange, grnti)
	}
	return nil
}

// pick returns the next free G-RNTI. It goes round the whole range before it uses one
// again, so that a UE which has missed the stop of a session does not hear another.
func (p *grntiPool) pick() (uint16, error) {
	for range lastGRNTI - firstPickedGRNTI + 1 {
		p.lastPicked++
		if p.lastPicked < firstPickedGRNTI || p.lastPicked > lastGRNTI {
			p.lastPicked = firstPickedGRNTI
		}
		if _, taken := p.inUse[p.lastPicked]; !taken {
			return p.lastPicked, nil
		}
	}
	return 0, fmt.Errorf("%w: every G-RNTI is in use", ErrNoRoom)
}

func (p *grntiPool) reserve(grnti uint16, tmgi rrc.TMGI) {
	if p.inUse == nil {
		p.inUse = make(map[uint16]rrc.TMGI)
	}
	p.inUse[grnti] = tmgi
}

func (p *grntiPool) release(grnti uint16) { delete(p.inUse, grnti) }
