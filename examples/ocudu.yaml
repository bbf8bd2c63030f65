# Before OCUDU's DU, with no core. docs/ocudu.md is the guide, and ocudu-du*.yml are the DU's files.

stateDir: state/ocudu

gateway:
  exclude: [UERANSIM-*, ocucp*]   # the real CU gets no warnings, or each would go out twice
  # amf: 127.0.0.18               # with a core

gnb:
  id: 2                           # not the real CU's
  profile: standard
  f1:
    listen: 127.0.0.1             # the DU's f1ap.addrs
    siPeriod: 16                  # the DU's si_period, which its SIB1 does not give from release 26.10 on
    # cu: 127.0.10.1              # the real CU's cu_cp.f1ap.bind_addrs, so that phones can attach

cbc:
  cells:                          # an alert with shapes reaches only these, so list every cell of your DUs
    - {nci: 0x66c000, position: "24.78,120.99", radius: 10km}
