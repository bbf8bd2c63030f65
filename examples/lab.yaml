# Three cells on the made-up island of Exampleholm, in the test network 001-01:
#   nrcast serve --config examples/lab.yaml
stateDir: state/lab
gateway: {}
gnb:
  mcc: "001"
  mnc: "01"
  cells:   # all are heard at 127.0.0.1; nrcast ue --cell picks one
    - {nci: 0x10, tac: 1, position: "30.00,-40.00", radius: 3km}   # the harbour
    - {nci: 0x11, tac: 1, position: "30.00,-39.92", radius: 3km}   # the town
    - {nci: 0x12, tac: 2, position: "30.08,-39.92", radius: 3km}   # the hills
cbc:
  geocodes:   # for a CAP file that names a district and has no polygon
    - {name: DISTRICT, value: coast, tais: [1]}
    - {name: DISTRICT, value: hills, geojson: hills.geojson}
