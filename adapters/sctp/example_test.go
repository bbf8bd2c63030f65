package sctp_test

import (
	"context"
	"fmt"
	"net/netip"

	"github.com/nrcast/nrcast/adapters/sctp"
)

func Example() {
	ctx := context.Background()
	listener, _ := sctp.Listen(sctp.Address{AddrPort: netip.MustParseAddrPort("127.0.0.1:0")}, sctp.Config{})
	defer listener.Close()
	gnb, _ := sctp.Dial(ctx, listener.Address(), sctp.Config{})
	defer gnb.Close()
	amf, _ := listener.Accept(ctx)
	defer amf.Close()

	_ = gnb.Send(ctx, []byte("a whole PDU"))
	message, _ := amf.Read(ctx)
	fmt.Printf("%q, PPID %d\n", message.Data, message.Protocol)
	// Output: "a whole PDU", PPID 60
}
