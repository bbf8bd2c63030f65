package alert

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/internal/alert/cap"
)

// An onlyBlockedError is for an <info> whose danger goes on, and which is not to alert phones again.
type onlyBlockedError struct{ error }

func isOnlyBlocked(reason error) bool {
	_, found := errors.AsType[onlyBlockedError](reason)
	return found
}

// blockOf returns how the sender keeps an <info> from cell broadcast, or nil. A class
// in the options overrides WirelessImmediate, and nothing overrides BLOCKCHANNEL.
func (p *capPlanner) blockOf(info *cap.Info) error {
	isOurs := func(channel cap.Text) bool { return channel.Is("CMAS", "WEA") }
	hasClass := p.options.Type != "" || p.options.ID.Present
	switch {
	case slices.ContainsFunc(info.Parameter("BLOCKCHANNEL"), isOurs):
		return errors.New("BLOCKCHANNEL=CMAS keeps it from cell broadcast")
	case isNotForWireless(info) && !hasClass:
		return notEligible("its WirelessImmediate is No")
	}
	return nil
}

// whyBlocked returns an onlyBlockedError for a blocked <info> that would otherwise be a warning.
func (p *capPlanner) whyBlocked(info *cap.Info) error {
	block := p.blockOf(info)
	_, classErr := p.identifierOf(info)
	_, timeErr := p.lifetimeOf(info)
	switch {
	case isOver(info):
		return fmt.Errorf("%w; besides, it is all-clear or past", block)
	case classErr != nil:
		return fmt.Errorf("%w; besides, its severity, urgency or certainty is too low", block)
	case timeErr != nil:
		return fmt.Errorf("%w; besides, %s", block, timeErr.Error())
	}
	return onlyBlockedError{block}
}
