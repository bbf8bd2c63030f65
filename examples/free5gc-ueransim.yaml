# Beside free5gc and UERANSIM with their stock files, all on one host.
# The one change is in the UE's file: gnbSearchList must be 127.0.0.2.
# docs/lab.md is the guide.

gateway:
  listen: {address: 127.0.0.1, sctp: kernel}   # where free5gc-gnb.yaml looks for its AMF
  amf: {address: 127.0.0.18, sctp: kernel}     # where amfcfg.yaml listens
  exclude: [UERANSIM-*]                        # a long warning would crash nr-gnb

gnb:
  mcc: 208
  mnc: 93
  id: 2                     # nr-gnb is gNB 1
  cells:
    - nci: '0x10'           # nr-gnb's cell
      tac: 000001
      linkIp: 127.0.0.2     # where UEs now find that cell
      upstream: 127.0.0.1   # nr-gnb's linkIp

cbc: {}
