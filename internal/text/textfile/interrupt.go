package textfile

import (
	"context"
	"io"
)

// UnlessDone returns what wait does, or gives up when the context ends. It is for opening or
// reading a pipe or a terminal, which cannot be called off: wait then goes on in the background.
func UnlessDone[T any](ctx context.Context, wait func() (T, error)) (T, error) {
	var (
		result   T
		err      error
		returned = make(chan struct{})
	)
	go func() {
		result, err = wait()
		close(returned)
	}()

	select {
	case <-returned:
		return result, err
	case <-ctx.Done():
		var none T
		return none, context.Cause(ctx)
	}
}

// Interruptible returns a reader that fails once the context ends, even if a pipe has nothing to give.
func Interruptible(ctx context.Context, from io.Reader) (_ io.Reader, stop func()) {
	reader, writer := io.Pipe()
	go func() {
		_, err := io.Copy(writer, from)
		writer.CloseWithError(err)
	}()
	forget := context.AfterFunc(ctx, func() { writer.CloseWithError(context.Cause(ctx)) })
	return reader, func() {
		forget()
		reader.CloseWithError(nil)
	}
}
