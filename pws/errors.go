package pws

import (
	"errors"
	"fmt"
)

// The errors of encoding a warning, and the reasons that an [Event] can give.
var (
	ErrNoCell       = errors.New("the warning area has no cell of this node")
	ErrNoContents   = errors.New("a text needs both contents and a data coding scheme")
	ErrNeverDue     = errors.New("the period and count ask for no broadcast")
	ErrTooLarge     = errors.New("too large for the cell's SI messages")
	ErrTooManyOnAir = errors.New("too many concurrent warnings")
	ErrAreaLeftOut  = errors.New("it goes out without its coordinates")
	ErrCellFailed   = errors.New("the cell has failed")
	ErrNotScheduled = errors.New("the cell's SIB1 has no SI message for this SIB")
)

// The two reasons for leaving coordinates out. They are made once, because
// encoding into a [Buffer] must not allocate.
var (
	errAreaTooLarge = fmt.Errorf("%w: %w", ErrAreaLeftOut, ErrTooLarge)
	errAreaInLTE    = fmt.Errorf("%w: ETWS in LTE has no place for them", ErrAreaLeftOut)
)

var errNilRequest = errors.New("the request is nil")
