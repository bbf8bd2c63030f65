package integration

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/free5gc/ngap/message"
	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/testkit/process"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/internal/testkit/tshark"
)

// samplePatience bounds a wait for the cell. Its time follows its samples, and is slow on a small machine.
const samplePatience = 5 * time.Minute

// A playedAMF answers NG Setup, and keeps the first message of a UE. free5gc's AMF would need kernel SCTP.
type playedAMF struct {
	udpPort          int
	initialUEMessage chan []byte
}

func playAMF(t *testing.T) playedAMF {
	amf := playedAMF{udpPort: process.FreePort(t), initialUEMessage: make(chan []byte, 1)}
	address := sctp.Address{AddrPort: process.LoopbackPort(sctp.NGAPPort), UDPPort: uint16(amf.udpPort)}
	listener, err := sctp.Listen(address, sctp.Config{Mode: sctp.UDP})
	check(t, err)

	var running sync.WaitGroup
	t.Cleanup(running.Wait)
	running.Go(func() {
		defer listener.Close()
		for {
			node, err := listener.Accept(t.Context())
			if err != nil {
				return
			}
			running.Go(func() { amf.serve(t.Context(), node) })
		}
	})
	return amf
}

// serve ends at its first error, which the test notices as a node that does not join.
func (a playedAMF) serve(ctx context.Context, node *sctp.Conn) {
	defer node.Close()
	for {
		pdu, err := node.Receive(ctx)
		if err != nil || a.handle(ctx, node, pdu) != nil {
			return
		}
	}
}

func (a playedAMF) handle(ctx context.Context, node *sctp.Conn, pdu []byte) error {
	header, err := free5gc.ParseHeader(pdu)
	if err != nil {
		return err
	}
	if header.Procedure == message.ProcedureCodeInitialUEMessage && len(a.initialUEMessage) == 0 {
		a.initialUEMessage <- pdu
	}

	parsed, _ := free5gc.Parse(pdu) // It has no messages of UEs.
	request, isSetup := parsed.(*free5gc.NGSetupRequest)
	if !isSetup {
		return nil
	}
	answer, err := free5gc.Marshal(request.Welcome("AMF"))
	if err != nil {
		return err
	}
	return node.Send(ctx, answer)
}

// A zeroMQLab is that of docs/ocudu.md, from the examples' files, on ports that are free.
type zeroMQLab struct {
	t      *testing.T
	url    string
	amf    playedAMF
	cuPort int
	du, ue *process.Process
	air    string // the DU's capture, which is complete once it has stopped
}

func startZeroMQLab(t *testing.T, ueProgram string, ueEnv ...string) *zeroMQLab {
	cuProgram := testenv.NeedOCUDU(t, testenv.OCUDUCUCP)
	duProgram := testenv.NeedOCUDU(t, testenv.OCUDUDU)
	port := process.FreePort(t) // for both HTTP and N2
	relayPort := process.FreePort(t)
	l := &zeroMQLab{
		t:      t,
		url:    fmt.Sprint("http://", process.LoopbackPort(port)),
		cuPort: process.FreePort(t),
		amf:    playAMF(t),
		air:    filepath.Join(t.TempDir(), "mac.pcap"),
	}

	server := process.Nrcast(t, "serve", "--config", changedFile(t, "../examples/ocudu.yaml",
		"\ngateway:", fmt.Sprintf("\nhttp: {listen: '%s'}\ngateway:\n  listen: %s",
			process.LoopbackPort(port), overUDP(port)),
		"# amf: 127.0.0.18", "amf: "+overUDP(l.amf.udpPort),
		"listen: 127.0.0.1", "listen: "+overUDP(relayPort),
		"# cu: 127.0.10.1", "cu: "+overUDP(l.cuPort)))
	server.AwaitLog("serving HTTP")

	cuConfig := changedFile(t, "../examples/ocudu-cu.yml", "127.0.10.1", "127.0.0.1")
	startOverUDP(t, cuProgram, cuConfig, l.cuPort, port).AwaitLog("CU-CP started")

	samplePorts := []string{
		"127.0.0.1:2000", process.LoopbackPort(process.FreePort(t)).String(),
		"127.0.0.1:2001", process.LoopbackPort(process.FreePort(t)).String(),
	}
	duConfig := changedFile(t, "../examples/ocudu-du-zmq.yml", append(samplePorts, "du-mac.pcap", l.air)...)
	l.du = startOverUDP(t, duProgram, duConfig, process.FreePort(t), relayPort)
	l.du.AwaitLog("DU started")
	server.AwaitLog(`"a node has joined" name=nrcast`)

	l.ue = process.New(t, ueProgram, changedFile(t, "../examples/srsue.conf", samplePorts...))
	l.ue.Env = ueEnv
	return l
}

// startOverUDP runs a program of OCUDU that has one peer to dial.
func startOverUDP(t *testing.T, program, config string, localPort, remotePort int) *process.Process {
	p := process.New(t, "../.ci/sctp-over-udp", program, "-c", config)
	p.Env = []string{fmt.Sprint("SCTP_UDP_LOCAL=", localPort), fmt.Sprint("SCTP_UDP_REMOTE=", remotePort)}
	p.Start()
	return p
}

func (l *zeroMQLab) await(what string, holds func() bool) {
	l.t.Helper()
	deadline := time.Now().Add(samplePatience)
	for !holds() {
		if time.Now().After(deadline) {
			l.t.Fatalf("gave up after %v of waiting for %s", samplePatience, what)
		}
		time.Sleep(200 * time.Millisecond)
	}
}

func (l *zeroMQLab) awaitUE(text string) {
	l.t.Helper()
	l.await(fmt.Sprintf("srsUE to log %q", text), func() bool { return strings.Contains(l.ue.Log.String(), text) })
}

// A requestedWarning is what nrcast send --json says of its request to the core. The octets are in hexadecimal.
type requestedWarning struct {
	MessageIdentifier, SerialNumber, DataCodingScheme int
	Contents, Coordinates                             string
}

func (l *zeroMQLab) send(args ...string) requestedWarning {
	l.t.Helper()
	send := process.Nrcast(l.t, append([]string{"send", "--server", l.url, "--json", "--period", "2s"}, args...)...)
	send.AwaitSuccess()
	for line := range strings.Lines(send.Log.String()) {
		var result struct {
			Alert struct{ Warnings []requestedWarning }
		}
		if json.Unmarshal([]byte(line), &result) == nil && len(result.Alert.Warnings) == 1 {
			return result.Alert.Warnings[0]
		}
	}
	l.t.Fatal("send prints no warning")
	return requestedWarning{}
}

// cancel returns once the broadcast under way has ended. Until then, the command fails.
func (l *zeroMQLab) cancel(id string) {
	l.t.Helper()
	l.await("a cancel to succeed", func() bool {
		return process.Nrcast(l.t, "cancel", "--server", l.url, id).AwaitExit() == 0
	})
}

// A heardSegment is a SIB8 as srsUE's own decoder prints it: bit strings in binary, and octets in hexadecimal.
type heardSegment struct {
	MessageIdentifier, SerialNumber, DataCodingScheme string

	Type        string `json:"warningMessageSegmentType"`
	Number      int    `json:"warningMessageSegmentNumber"`
	Contents    string `json:"warningMessageSegment"`
	Coordinates string `json:"warningAreaCoordinatesSegment"`
}

func (s heardSegment) isLast() bool { return s.Type == "lastSegment" }

var printedSIB8 = regexp.MustCompile(`"sib8": (\{[^{}]*\})`)

// heard returns each segment of the warning that srsUE has received so far, with the repeats.
func (l *zeroMQLab) heard(warning requestedWarning) []heardSegment {
	var segments []heardSegment
	for _, match := range printedSIB8.FindAllStringSubmatch(l.ue.Log.String(), -1) {
		var segment heardSegment
		check(l.t, json.Unmarshal([]byte(match[1]), &segment))
		if segment.MessageIdentifier == fmt.Sprintf("%016b", warning.MessageIdentifier) &&
			segment.SerialNumber == fmt.Sprintf("%016b", warning.SerialNumber) {
			segments = append(segments, segment)
		}
	}
	return segments
}

func (l *zeroMQLab) sib1Count() int {
	return strings.Count(l.ue.Log.String(), "Rx systemInformationBlockType1")
}

// distinct returns the segments in order, without repeats. A repeat that differs is kept, and so spoils a comparison.
func distinct(segments []heardSegment) []heardSegment {
	byNumber := func(a, b heardSegment) int { return a.Number - b.Number }
	return slices.Compact(slices.SortedStableFunc(slices.Values(segments), byNumber))
}

// isComplete reports whether distinct segments have the last one, and all before it.
func isComplete(segments []heardSegment) bool {
	last := slices.IndexFunc(segments, heardSegment.isLast)
	return last >= 0 && last >= segments[last].Number
}

// expectSameOctets joins the segments, and compares them with the request.
func expectSameOctets(t *testing.T, sent requestedWarning, segments []heardSegment) {
	t.Helper()
	if len(segments) < 3 || sent.Coordinates == "" {
		t.Fatalf("want a fence and several segments, and have %q and %d", sent.Coordinates, len(segments))
	}
	var contents, coordinates strings.Builder
	for _, segment := range segments {
		contents.WriteString(segment.Contents)
		coordinates.WriteString(segment.Coordinates)
	}
	want := []string{fmt.Sprintf("%02x", sent.DataCodingScheme), sent.Contents, sent.Coordinates}
	got := []string{segments[0].DataCodingScheme, contents.String(), coordinates.String()}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("the coding scheme, text and coordinates (-sent +received):\n%s", diff)
	}
	t.Logf("%d segments have %d octets of text and %d of coordinates",
		len(segments), contents.Len()/2, coordinates.Len()/2)
}

func TestPatchedSrsUEReceivesAFencedAlertUntilItIsCancelled(t *testing.T) {
	const sib1sAfterCancel = 30 // At one in 160 ms, they take over twice the alert's period.
	l := startZeroMQLab(t, testenv.NeedPeer(t, "NRCAST_SRSUE_SI_BIN"), "PWS_LAB_SI_MONITOR=1")
	l.ue.Start()
	l.awaitUE("SIB1 acquired successfully")

	var text strings.Builder // No two pages are alike, so that their order shows.
	for street := range 40 {
		fmt.Fprintf(&text, "Leave street %d now. ", street+1)
	}
	fenced := l.send("--type", "extreme", "--circle", "24.78,120.99,5km",
		"--polygon", "24.7,120.9 24.9,120.9 24.8,121.1", text.String())
	l.await("every segment", func() bool { return isComplete(distinct(l.heard(fenced))) })

	l.cancel("1")
	before := len(l.heard(fenced))
	// SIB1 shows that srsUE still listens. A second alert would displace the first, and so hide an early cancel.
	enough := l.sib1Count() + sib1sAfterCancel
	l.await("the cell's time to pass", func() bool { return l.sib1Count() >= enough })

	segments := l.heard(fenced)
	expectSameOctets(t, fenced, distinct(segments))
	if late := len(segments) - before; late > 0 {
		t.Errorf("srsUE receives %d segments after the cancel, and %d before", late, before)
	}
}

func TestStockSrsUERegistersThroughTheRelayDuringAnAlert(t *testing.T) {
	const text = "Leave the coast now"
	ueProgram := testenv.NeedPeer(t, "NRCAST_SRSUE_BIN")
	userPlane := testenv.NeedOCUDU(t, "apps/cu_up/ocuup")
	testenv.NeedTshark(t)
	l := startZeroMQLab(t, ueProgram)
	startOverUDP(t, userPlane, "../examples/ocudu-cu-up.yml", process.FreePort(t), l.cuPort).AwaitLog("CU-UP started")

	// The cell's time stands still until srsUE takes its samples, so the alert waits for it.
	l.send("--type", "extreme", "--circle", "24.78,120.99,5km", text)
	l.ue.Start()
	l.awaitUE("RRC Connected")
	l.await("the UE's message at the AMF", func() bool { return len(l.amf.initialUEMessage) > 0 })

	n2 := tshark.Capture(t, func(w *pcap.Writer) { w.NGAP(time.Now(), <-l.amf.initialUEMessage) })
	n2.CheckWellFormed()
	const registrationRequest = "nas_5gs.mm.message_type == 0x41"
	msins := n2.Fields(registrationRequest, "nas_5gs.mm.suci.msin")
	ueConfig, err := os.ReadFile("../examples/srsue.conf")
	check(t, err)
	if len(msins) != 1 || !strings.Contains(string(ueConfig), "imsi = 20893"+msins[0]+"\n") {
		t.Errorf("want a Registration Request of the example's subscriber, and the AMF has\n%s", n2.Run("-V"))
	}

	l.cancel("1") // so that the capture has the rest of the broadcast
	l.du.Signal(os.Interrupt)
	l.du.AwaitExit()
	air := tshark.Open(t, l.air).Run("--enable-heuristic", "mac_nr_udp")
	if !regexp.MustCompile(`(?s)RRC Setup Complete.*SIB8`).MatchString(air) {
		t.Errorf("want the alert to outlast the RRC setup, and the DU has captured\n%s", air)
	}
	process.Nrcast(t, "ue", "--pcap", l.air, "--position", "24.78,120.99", "--expect", text).AwaitSuccess()
}
