package fakedu_test

import (
	"context"
	"fmt"
	"net/netip"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/memnet"
	"github.com/nrcast/nrcast/internal/testkit/fakedu"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

var home = fakedu.DefaultCGI()

// A lab is a DU, with the test as its CU.
type lab struct {
	*fakedu.DU
	t        *testing.T
	listener *sctp.Listener
	conn     *sctp.Conn
	setup    *f1ap.F1SetupRequest
}

// inMemory runs a test in virtual time.
func inMemory(t *testing.T, config fakedu.Config, test func(*lab)) {
	synctest.Test(t, func(t *testing.T) {
		var network memnet.Network
		address := netip.MustParseAddrPort("127.0.0.1:38472")
		cu := endpoint.F1{Host: endpoint.HostOf(address), Memory: network.NewHost(address.Addr())}
		config.CU = endpoint.F1{Host: cu.Host, Memory: network.NewHost(netip.MustParseAddr("127.0.0.2"))}
		test(newLab(t, cu, config))
	})
}

func newLab(t *testing.T, cu endpoint.F1, config fakedu.Config) *lab {
	listener, err := cu.Listen(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	config.CU.Host = endpoint.HostOf(listener.Address().AddrPort)
	config.CU.UDPPort = listener.Address().UDPPort

	l := &lab{DU: fakedu.New(t, config), t: t, listener: listener}
	l.join()
	return l
}

// join has the DU connect, and activates all its cells.
func (l *lab) join() {
	connected := make(chan error, 1)
	go func() { connected <- l.Connect() }()
	conn, err := l.listener.Accept(l.t.Context())
	if err != nil {
		l.t.Fatal(err)
	}
	l.t.Cleanup(func() { _ = conn.Close() })
	l.conn = conn

	l.setup = l.next().(*f1ap.F1SetupRequest)
	response := new(f1ap.F1SetupResponse)
	for _, cell := range l.setup.Cells {
		response.Activate = append(response.Activate, cell.CGI)
	}
	l.tell(response)
	if err := <-connected; err != nil {
		l.t.Fatal(err)
	}
}

func (l *lab) tell(m f1ap.Message) {
	l.t.Helper()
	pdu, err := f1ap.Marshal(m)
	if err == nil {
		err = l.conn.Send(l.t.Context(), pdu)
	}
	if err != nil {
		l.t.Fatal(err)
	}
}

// next returns the DU's next message, or nil if it stays silent.
func (l *lab) next() f1ap.Message {
	l.t.Helper()
	ctx, cancel := context.WithTimeout(l.t.Context(), 30*time.Second)
	defer cancel()
	pdu, err := l.conn.Receive(ctx)
	if ctx.Err() != nil {
		return nil
	}
	m, parseErr := f1ap.Parse(pdu)
	if err != nil || parseErr != nil {
		l.t.Fatal(err, parseErr)
	}
	return m
}

func (l *lab) ask(request, want f1ap.Message) {
	l.t.Helper()
	l.tell(request)
	equal(l.t, want, l.next())
}

func (l *lab) warn(request *f1ap.WriteReplaceWarningRequest, completed ...rrc.CGI) {
	l.t.Helper()
	l.ask(request, &f1ap.WriteReplaceWarningResponse{Completed: completed})
}

// during lets time pass, and returns the segments on the air as "serial.number", and the Short Messages.
func (l *lab) during(d time.Duration) (segments string, pagings int) {
	from := l.Now()
	time.Sleep(d)
	var names []string
	for _, tx := range l.Air(home, from) {
		if tx.Channel == rrc.ChannelShortMessage {
			pagings++
		}
		if tx.Channel == rrc.ChannelSI {
			names = append(names, segmentName(tx.Payload))
		}
	}
	return strings.Join(names, " "), pagings
}

func (l *lab) expect(d time.Duration, segments string, pagings int) {
	l.t.Helper()
	gotSegments, gotPagings := l.during(d)
	if gotSegments != segments || gotPagings != pagings {
		l.t.Errorf("sent %q and %d Short Messages, want %q and %d", gotSegments, gotPagings, segments, pagings)
	}
}

func segmentName(payload []byte) string {
	message, err := rrc.ParseSystemInformation(payload, rrc.Standard)
	if err != nil {
		return "ill-formed"
	}
	if sib, ok := message.SIBs[0].(*rrc.SIB8); ok {
		return fmt.Sprintf("%d.%d", sib.SerialNumber, sib.Number)
	}
	return message.SIBs[0].Type().String()
}

func key(serial uint16) rrc.Optional[cbs.Key] {
	return rrc.Some(cbs.Key{ID: 4370, Serial: cbs.SerialNumber(serial)})
}

// cmas returns a request for one broadcast in SIB8, with a segment for each of the contents.
func cmas(t *testing.T, serial uint16, contents ...[]byte) *f1ap.WriteReplaceWarningRequest {
	request := &f1ap.WriteReplaceWarningRequest{SIBType: rrc.TypeSIB8, Key: key(serial), Broadcasts: 1}
	for i, part := range contents {
		segment := rrc.Segment{
			MessageIdentifier: 4370, SerialNumber: serial, Number: i, Last: i == len(contents)-1, Contents: part,
		}
		if i == 0 {
			segment.DataCodingScheme = rrc.Some[uint8](1)
		}
		bare, err := segment.AppendBare(nil, rrc.TypeSIB8, rrc.Standard)
		if err != nil {
			t.Fatal(err)
		}
		request.Segments = append(request.Segments, bare)
	}
	return request
}

func primary(t *testing.T, coordinates []byte) *f1ap.WriteReplaceWarningRequest {
	sib := rrc.SIB6{MessageIdentifier: 4352, SerialNumber: 1, WarningType: 0x0180, Coordinates: coordinates}
	bare, err := sib.AppendBare(nil)
	if err != nil {
		t.Fatal(err)
	}
	return &f1ap.WriteReplaceWarningRequest{SIBType: rrc.TypeSIB6, Segments: [][]byte{bare}, Broadcasts: 1}
}

func equal[T any](t *testing.T, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}
