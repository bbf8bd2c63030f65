package pws

import (
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A Notification is what one SIB of one cell carries for one warning: an ETWS
// primary or secondary notification, or a CMAS notification.
type Notification struct {
	Key cbs.Key
	SIB rrc.SIBType
	// Messages has a BCCH-DL-SCH message for each segment, or in the cell of a [DU] a
	// bare SIB. Cells share them.
	Messages [][]byte
	// Sequence is never the same for two notifications of a cell, even if a
	// key is used again.
	Sequence uint64

	due        rrc.Slot // the start of the current or next broadcast
	period     rrc.Slot // the repetition period
	requested  int      // the number of broadcasts requested, or 0 for no limit
	broadcasts int      // the number completed
	expiry     rrc.Slot // when a primary notification leaves the air
	stopped    bool
	kept       *keptNotification // nil except in a mapped cell
}

// Running reports whether the notification has not yet ended. A nil one has.
func (n *Notification) Running() bool { return n != nil && !n.stopped }

// Due reports whether the notification should be on the air.
func (n *Notification) Due(now rrc.Slot) bool { return n.Running() && n.due <= now }

// Repetition returns the period and the number of broadcasts that were asked for. The
// number is 0 for no limit, and both are 0 for a primary notification.
//
// Deprecated: Only nrcast's own gNB-CU needs it.
func (n *Notification) Repetition() (period rrc.Slot, broadcasts int) { return n.period, n.requested }

// Standing reports whether the notification stays on the air after its one
// broadcast, as a primary notification does. UEs are paged for as long as it stays.
func (n *Notification) Standing() bool { return n.SIB == rrc.TypeSIB6 }

// A warning is the notifications of a cell that share a key. One that has finished
// stays while the other runs, so that a repeated request does not restart it.
type warning struct {
	key           cbs.Key
	notifications [notificationKinds]*Notification // nil where there is none
}

func (w *warning) running() bool {
	return w.notifications[primaryNotification].Running() || w.notifications[textNotification].Running()
}

// broadcasts returns how often the text has been sent in full, or the primary
// notification if there is no text.
func (w *warning) broadcasts() int {
	if text := w.notifications[textNotification]; text != nil {
		return text.broadcasts
	}
	return w.notifications[primaryNotification].broadcasts
}
