package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
)

// The exit codes.
const (
	exitSuccess     = 0
	exitFailure     = 1 // the command was called correctly, and could not do its job
	exitUsage       = 2 // the command was called wrongly
	exitUnconfirmed = 3 // an alert or a session is accepted, and not known to be on the air
)

// A failureError leads to exitFailure. Every other error leads to exitUsage, because
// cobra's own errors about flags and arguments have no type to know them by.
type failureError struct{ error }

func (f failureError) Unwrap() error { return f.error }

func isFailure(err error) bool {
	_, ok := errors.AsType[failureError](err)
	return ok
}

// A usageError is a wrong call that a command finds only once it runs.
type usageError struct{ error }

func usageErrorf(format string, args ...any) error {
	return usageError{error: fmt.Errorf(format, args...)}
}

// A runFunc is the body of a command.
type runFunc func(command *cobra.Command, args []string) error

// markFailures wraps the body of a command, so that each of its errors is a failureError
// unless it is a usageError.
func markFailures(run runFunc) runFunc {
	return func(command *cobra.Command, args []string) error {
		err := run(command, args)
		if err == nil {
			return nil
		}
		if _, isUsage := errors.AsType[usageError](err); isUsage {
			return err
		}
		return failureError{error: err}
	}
}
