//go:build !linux || 386

package sctp

import "context"

// KernelAvailable reports whether the kernel has SCTP.
func KernelAvailable() bool { return false }

func dialKernel(context.Context, Address, bool) (link, error) { return nil, ErrNoKernelSCTP }

func listenKernel(Address) (acceptor, Address, error) { return nil, Address{}, ErrNoKernelSCTP }
