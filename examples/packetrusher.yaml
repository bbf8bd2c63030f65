# Beside free5gc and a stock PacketRusher, all on one host. docs/simulators.md is the guide.

stateDir: state/packetrusher

gateway:
  listen: {address: 127.0.0.1, sctp: kernel}   # PacketRusher's amfif
  amf: {address: 127.0.0.18, sctp: kernel}     # where amfcfg.yaml listens
  standIn:
    nodes: [PacketRusher]                      # the name of each of its gNBs
    linkIp: 127.0.0.1                          # where nrcast ue hears their cells
    position: "24.78,120.99"
    radius: 10km

cbc: {}
