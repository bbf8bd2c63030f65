# nrcast's own file in free5gc-compose, which docker-compose-nrcast.yaml mounts.

stateDir: /var/lib/nrcast
http:
  listen: 0.0.0.0
  token: ${NRCAST_TOKEN}

gateway:
  listen: {address: 0.0.0.0, sctp: kernel}
  amf: {address: amf.free5gc.org, sctp: kernel}

gnb:
  id: 2                           # nr-gnb is gNB 1
  cells:
    - nci: '0x10'                 # nr-gnb's cell
      linkIp: 0.0.0.0
      upstream: gnb.free5gc.org   # nr-gnb's linkIp
      position: "24.78,120.99"
      radius: 10km

cbc: {}
