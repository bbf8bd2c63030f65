package sctp

import (
	"context"
	"time"
)

// A contextMutex is a mutex whose waiters give up when their context ends.
type contextMutex chan struct{}

func newContextMutex() contextMutex { return make(contextMutex, 1) }

func (m contextMutex) lock(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	select {
	case m <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (m contextMutex) unlock() { <-m }

// interruptible runs a blocking call that knows deadlines but no contexts. When ctx
// ends, it sets a deadline in the past, which makes the call return.
func interruptible(ctx context.Context, setDeadline func(time.Time) error, call func() error) error {
	interrupted := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		longAgo := time.Unix(1, 0)
		_ = setDeadline(longAgo) // This fails only on a closed socket, which ends the call too.
		close(interrupted)
	})

	err := call()
	finishedFirst := stop()
	if finishedFirst {
		return err
	}

	// Take the deadline back for the next call.
	<-interrupted
	_ = setDeadline(time.Time{})
	if err != nil {
		return ctx.Err()
	}
	return nil
}
