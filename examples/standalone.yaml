# A whole lab in one process, with no core: nrcast serve --config examples/standalone.yaml
gateway: {}   # with no amf, it answers NG Setup itself
gnb: {}       # one cell, heard at 127.0.0.1
cbc: {}       # the console is at http://127.0.0.1:8412
