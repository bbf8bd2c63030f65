// Package check is the command "nrcast check". It lists the cells and warnings of a
// capture, and every reason why a phone might not show one.
//
// It judges by the specifications alone, and so shares only the codecs with the sender.
// Each rule is a function in one of the files rules_*.go. A clause number on its own is
// one of TS 38.331.
package check

import (
	"context"
	"errors"
	"io"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/text/textfile"
	"github.com/nrcast/nrcast/rrc"
)

// Options says how to read a capture, and where the report goes.
type Options struct {
	// Profile is told from the bytes if it is absent.
	Profile rrc.Optional[rrc.Profile]
	Out     io.Writer
	// JSON prints each entry of the report as an object on a line of its own.
	JSON bool
}

// Run reports on a capture, and returns the number of findings. If the capture is
// damaged or the context ends, it reports on what came before and returns an error too.
// The error is [pcap.ErrNoBroadcast] for a capture that has nothing to judge.
func Run(ctx context.Context, capture io.Reader, options Options) (int, error) {
	stream, stop := textfile.Interruptible(ctx, capture)
	defer stop()
	reader, err := pcap.NewReader(stream)
	if err != nil {
		return 0, err
	}
	out := newPrinter(options.Out, options.JSON)
	j := newJudge(options.Profile, out)

	readErr := j.hearAll(ctx, reader)
	noBroadcast := reader.CheckBroadcast()
	if j.broadcasts == 0 && len(reader.Unread()) == 0 {
		return 0, errors.Join(noBroadcast, readErr)
	}
	if noBroadcast != nil {
		j.report.leaveUnread(noSystemInformation, 0)
	}
	if readErr != nil {
		j.report.leaveUnread(restOfCapture(readErr), reader.Frames()+1)
	}
	for _, unread := range reader.Unread() {
		j.report.lacksMessages = true
		j.report.leaveUnread(unreadFrames(unread), unread.First)
	}
	findings := j.finish(reader.Frames())

	if errors.Is(readErr, pcap.ErrCutShort) {
		readErr = nil // as is any capture that is still being written
	}
	return findings, errors.Join(noBroadcast, readErr, out.flush())
}

// hearAll returns nil at a clean end of the capture.
func (j *judge) hearAll(ctx context.Context, reader *pcap.Reader) error {
	for ctx.Err() == nil {
		record, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		j.hear(&record)
	}
	return context.Cause(ctx)
}
