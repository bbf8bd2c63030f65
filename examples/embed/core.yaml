# A core for a gNB of your own, which connects to 127.0.0.1:38412.
gateway: {}
cbc: {}
