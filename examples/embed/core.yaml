# A core for a gNB of your own, which connects to 127.0.0.1:38412.
stateDir: ../state/embed
gateway: {}   # to relay to a real core, write {amf: 127.0.0.18}
cbc: {}
