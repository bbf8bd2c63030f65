# Before OCUDU's DU, with no core. docs/lab.md is the guide, and ocudu-du.yml is the DU's file.

stateDir: state/ocudu

gateway:
  exclude: [UERANSIM-*, ocucp*]   # the real CU gets no warnings, or each would go out twice
  # amf: 127.0.0.18               # with a core

gnb:
  id: 2                           # not the real CU's
  profile: standard
  f1:
    listen: 127.0.0.1             # the DU's f1ap.addrs
    # cu: 127.0.10.1              # the real CU's cu_cp.f1ap.bind_addrs, so that phones can attach

cbc:
  cells:                          # an alert with shapes reaches only these, so list every cell of your DUs
    - {nci: 0x66c000, position: "24.78,120.99", radius: 10km}
