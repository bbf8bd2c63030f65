# The islands from Taiwan to Amami, served from space. Port 0 is any that is free.
gateway:
  listen: 127.0.0.1:0
gnb:
  linkIp: 127.0.0.1:0
  mappedCells:
    - {nci: 0x100, tac: 1, position: "23.70,121.00", radius: 200km}   # Taiwan
    - {nci: 0x101, tac: 2, position: "24.40,123.70", radius: 100km}   # Yaeyama
    - {nci: 0x102, tac: 2, position: "24.80,125.30", radius: 60km}    # Miyako
    - {nci: 0x103, tac: 3, position: "26.45,127.80", radius: 110km}   # Okinawa
    - {nci: 0x104, tac: 3, position: "25.88,131.27", radius: 50km}    # Daito
    - {nci: 0x105, tac: 4, position: "28.20,129.35", radius: 80km}    # Amami
  cells:
    - nci: 0x10
      satellite: {longitude: 124, aim: "24.05,122.0", beamRadius: 295km}
    # 462 beams. The first satellite starts over Okinawa.
    - nci: 0x1000
      satellite: {planes: 6, perPlane: 11, altitude: 1200km, inclination: 28,
                  ascendingNode: 59.6, meanAnomaly: 70, beams: 7, beamRadius: 240km}
cbc: {}
