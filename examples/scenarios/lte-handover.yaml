# A phone is handed over between two LTE cells that broadcast the same warning, and shows it
# once. In the draft, RRC knows a repeat by its first segment. With --profile standard, the
# phone reads all of the text each time, and the layer above drops it.
duration: 2m
gnb:
  radio: lte
  profile: draft
  cells:
    - {nci: 0x101, position: "35.68,139.70", radius: 3km}
    - {nci: 0x102, position: "35.68,139.74", radius: 3km}
phones:
  - {name: commuter, state: connected, position: "35.68,139.715"}
steps:
  - at: 5s
    send:
      name: quake
      type: earthquake
      text: >-
        Strong shaking is expected. Drop, take cover under a table and hold on. Keep away from
        windows, shelves and walls. When the shaking stops, put out any flame and open a door.
        Do not use lifts. If you are driving, slow down and stop at the side of the road.
        Expect aftershocks, and listen for further warnings.
      everywhere: true
  - {at: 30s, handover: {phones: commuter, to: 0x102}}
expect:
  - {phones: commuter, shown: quake, within: 3s}
  - {phones: commuter, silent: quake, since: 30s, because: duplicate}
