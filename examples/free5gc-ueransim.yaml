# Beside free5gc and UERANSIM, all on one host. docs/free5gc.md is the guide.
# nr-gnb talks straight to the AMF, so nrcast can stop and start without harm to the lab.

stateDir: state/free5gc-ueransim

gateway:
  listen: {address: 127.0.0.2, sctp: kernel}   # for our own gNB, and for any that embeds nrcast
  amf: {address: 127.0.0.18, sctp: kernel}     # where amfcfg.yaml listens

gnb:
  mcc: 208
  mnc: 93
  id: 2                     # nr-gnb is gNB 1
  cells:
    - nci: '0x10'           # nr-gnb's cell
      tac: 000001
      linkIp: 127.0.0.2     # where UEs hear that cell with its warnings
      upstream: 127.0.0.1   # nr-gnb's linkIp
      position: "24.78,120.99"
      radius: 10km

cbc: {}
