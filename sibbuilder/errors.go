package sibbuilder

import "errors"

var (
	// ErrSchedule reports system information that cannot be put on the air.
	ErrSchedule = errors.New("the schedule cannot work")
	// ErrNoSuchSIB reports a SIB that the cell does not have.
	ErrNoSuchSIB = errors.New("the cell has no such SIB")
	// ErrOutOfOrder reports a call that needs another one before it, or whose time
	// is earlier than that of the last.
	ErrOutOfOrder = errors.New("a call is out of order")
)
