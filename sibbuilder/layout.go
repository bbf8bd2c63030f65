package sibbuilder

import (
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// A layout is a cell's ordinary SI messages in their windows. It keeps three windows
// free for the warning SIBs, so that nothing moves when a warning starts:
//
//	schedulingInfoList | warning SIBs | posSchedulingInfoList | schedulingInfoList2
type layout struct {
	messages           []siMessage // those of schedulingInfoList come first
	firstListLength    int         // how many those are
	warningPeriodicity rrc.Frames
	trackingAreas      rrc.TrackingAreaList // of a satellite's cell; they change as the messages do
}

// warningWindow returns the window of a warning SIB whose entry has the given index,
// from 0, among the warning entries.
func (l *layout) warningWindow(index int, sib rrc.SIBType) siWindow {
	return siWindow{sib: sib, position: l.firstListLength + index + 1, periodicity: l.warningPeriodicity}
}

// windows returns the window of each message.
func (l *layout) windows() []siWindow {
	windows := make([]siWindow, len(l.messages))
	for i := range l.messages {
		windows[i] = l.messages[i].window()
	}
	return windows
}

// hasContent reports whether the layout has a SIB whose bytes were given.
func (l *layout) hasContent(sib rrc.SIBType) bool {
	_, entry := findSIB(l.messages, sib)
	return entry != nil && entry.content != nil
}

// setRequested puts the on-demand messages that carry the given SIBs on the air with
// no end, and takes the others off it.
func (l *layout) setRequested(sibs []rrc.SIBType) {
	for i := range l.messages {
		l.messages[i].requestedUntil = 0
	}
	for _, sib := range sibs {
		if message, _ := findSIB(l.messages, sib); message != nil {
			message.requestedUntil = never
		}
	}
}

// newLayout gives the messages their windows and encodes them. It fails unless they,
// the warning SIBs and the SIB1 that lists them all would fit.
func (c *Config) newLayout(messages []siMessage) (layout, error) {
	var firstList, secondList []siMessage
	for _, message := range messages {
		if message.inList2 {
			secondList = append(secondList, message)
		} else {
			firstList = append(firstList, message)
		}
	}
	l := layout{messages: slices.Concat(firstList, secondList), firstListLength: len(firstList)}
	c.assignPositions(&l)

	if err := c.encodeMessages(&l); err != nil {
		return layout{}, err
	}
	if err := c.chooseWarningPeriodicity(&l); err != nil {
		return layout{}, err
	}
	if err := c.checkSIB1(l); err != nil {
		return layout{}, err
	}
	return l, nil
}

// assignPositions numbers the windows of schedulingInfoList. What is added to
// schedulingInfoList2 goes beyond all that the first list can grow to with warnings.
func (c *Config) assignPositions(l *layout) {
	lastTaken := l.firstListLength + warningSIBCount + c.host.PositioningMessages
	for i := range l.messages {
		message := &l.messages[i]
		switch {
		case !message.inList2:
			message.position = i + 1
		case message.fromHost:
			lastTaken = max(lastTaken, message.position)
		default:
			lastTaken++
			message.position = lastTaken
		}
	}
}

// encodeMessages encodes each message that has content, and checks its window. The
// windows of messages that the host sends by itself are left to the host.
func (c *Config) encodeMessages(l *layout) error {
	windows := l.windows()
	for i := range l.messages {
		encoded, err := c.encodeMessage(&l.messages[i])
		if err != nil {
			return err
		}
		l.messages[i].encoded = encoded
		if encoded == nil {
			continue
		}

		others := slices.Concat(windows[:i], windows[i+1:])
		if err := c.checkWindow(windows[i], others); err != nil {
			return err
		}
	}
	return nil
}

// chooseWarningPeriodicity sets the configured periodicity, or else the shortest at
// which the three warning windows fit. If none fits, it says why the longest does not.
func (c *Config) chooseWarningPeriodicity(l *layout) error {
	candidates := rrc.Periodicities()
	if c.WarningPeriodicity != 0 {
		candidates = []rrc.Frames{c.WarningPeriodicity}
	}

	var err error
	for _, periodicity := range candidates {
		l.warningPeriodicity = periodicity
		if err = c.checkWarningWindows(l); err == nil {
			return nil
		}
	}
	return err
}

func (c *Config) checkWarningWindows(l *layout) error {
	taken := l.windows()
	for i, sib := range rrc.WarningSIBs() {
		window := l.warningWindow(i, sib)
		if err := c.checkWindow(window, taken); err != nil {
			return err
		}
		taken = append(taken, window)
	}
	return nil
}
