package testenv

import (
	"testing"
	"time"
)

// Patience bounds a wait. It is long enough for a busy machine, since only a test
// that has failed waits it out.
const Patience = time.Minute

// Receive returns the next value of a channel, or the zero value once that is closed.
// If neither comes in time, it fails the test and says what it was waiting for.
func Receive[T any](t testing.TB, from <-chan T, what string) T {
	t.Helper()
	var value T
	select {
	case value = <-from:
	case <-time.After(Patience):
		t.Fatalf("gave up after %v of waiting for %s", Patience, what)
	}
	return value
}
