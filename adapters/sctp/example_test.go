package sctp_test

import (
	"context"
	"fmt"
	"net/netip"
	"time"

	"github.com/nrcast/nrcast/adapters/sctp"
)

func Example() {
	ctx, cancel := context.WithTimeout(context.Background(), 30*time.Second)
	defer cancel()

	listener, err := sctp.Listen(sctp.Address{AddrPort: netip.MustParseAddrPort("127.0.0.1:0")}, sctp.Config{})
	if err != nil {
		fmt.Println("listening:", err)
		return
	}
	defer listener.Close()

	gnb, err := sctp.Dial(ctx, listener.Address(), sctp.Config{})
	if err != nil {
		fmt.Println("dialling the AMF:", err)
		return
	}
	defer gnb.Close()

	amf, err := listener.Accept(ctx)
	if err != nil {
		fmt.Println("waiting for the gNB:", err)
		return
	}
	defer amf.Close()

	if err := gnb.Send(ctx, []byte("a whole PDU")); err != nil {
		fmt.Println("sending the PDU:", err)
		return
	}
	message, err := amf.Read(ctx)
	if err != nil {
		fmt.Println("waiting for the PDU:", err)
		return
	}
	fmt.Printf("%q, PPID %d\n", message.Data, message.Protocol)
	// Output: "a whole PDU", PPID 60
}
