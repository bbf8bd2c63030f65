# Beside free5gc and a stock free-ran-ue, all on one host. docs/simulators.md is the guide.

stateDir: state/free-ran-ue

gateway:
  listen: {address: 127.0.0.1, sctp: kernel}   # amfN2Ip in its gnb.yaml
  amf: {address: 127.0.0.18, sctp: kernel}     # where amfcfg.yaml listens
  standIn:
    nodes: [gNB]                               # gnbName in its gnb.yaml
    linkIp: 127.0.0.1                          # where nrcast ue hears the cell
    position: "24.78,120.99"
    radius: 10km

cbc: {}
