package vectors

import "encoding/hex"

// These PDUs are as PacketRusher 5bf8b4e and free-ran-ue e4ee347 sent them, in tracking area 1 of 208/93.
var (
	// PacketRusherSetup is the NG Setup Request of gNB 8, which has 24 bits and the name PacketRusher.
	PacketRusherSetup = fromHex("0015003a000004001b00080002f839100000080052400e05805061636b6574527573686572" +
		"0066001000000000010002f839000010080102030015400140")
	// PacketRusherArrival is an Initial UE Message from its cell 0x8000.
	PacketRusherArrival = fromHex("000f404200000500550002000100260018177e004179000d0102f8390000000000000010222e02a020" +
		"0079000f4002f839000008000002f839000001005a4001180070400100")

	// FreeRanUESetup is the NG Setup Request of gNB 0x314, which has 24 bits and the name gNB.
	FreeRanUESetup = fromHex("00150031000004001b00080002f83910000314005240050100674e42" +
		"0066001000000000010002f839000010080102030015400140")
	// FreeRanUEArrival is an Initial UE Message from its cell 0x314001.
	FreeRanUEArrival = fromHex("000f404200000500550002000100260018177e004179000d0102f8390000000000000000102e028020" +
		"0079000f4002f839000314001002f839000001005a4001100070400100")
)

func fromHex(digits string) []byte {
	octets, err := hex.DecodeString(digits)
	if err != nil {
		panic(err)
	}
	return octets
}
