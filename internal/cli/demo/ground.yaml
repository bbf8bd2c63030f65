# Three cells around Hsinchu. Port 0 is any that is free.
gateway:
  listen: 127.0.0.1:0
gnb:
  linkIp: 127.0.0.1:0
  cells:
    - {nci: 0x10, position: "24.838,120.952", radius: 6km}
    - {nci: 0x20, position: "24.785,121.020", radius: 6km}
    - {nci: 0x30, position: "24.725,121.080", radius: 7km}
cbc: {}
