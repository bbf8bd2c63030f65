# A whole lab in one process, with no core: nrcast serve --config examples/standalone.yaml
stateDir: state/standalone
gateway: {}   # with no amf, it answers NG Setup itself
gnb:          # one cell, heard at 127.0.0.1
  cells: [{position: "24.78,120.99", radius: 10km}]
cbc: {}       # the console is at http://127.0.0.1:8412
