# A ferry crosses from Helsingør to Helsingborg in one cell. Services 1 and 2 are each for
# one shore, and its phone changes from one to the other on the way. Service 3 has no area.
duration: 10m
gnb:
  cells:
    - {position: "56.04,12.65", radius: 20km}
phones:
  - name: ferry
    model: strict
    track: ["56.033,12.617", "56.043,12.691"]
    speed: 30km/h
    services: ["000001", "000002", "000003"]
steps:
  - {at: 0s, mbs: {tmgi: "000001", polygons: ["56.00,12.55 56.08,12.55 56.08,12.654 56.00,12.654"]}}
  - {at: 0s, mbs: {tmgi: "000002", polygons: ["56.00,12.654 56.08,12.654 56.08,12.75 56.00,12.75"]}}
  - {at: 0s, mbs: {tmgi: "000003"}}
expect:
  - {phones: ferry, receiving: "000001", at: 1m}
  - {phones: ferry, notReceiving: "000002", at: 1m}
  - {phones: ferry, notReceiving: "000001", at: 9m}
  - {phones: ferry, receiving: "000002", at: 9m}
  - {phones: ferry, receiving: "000003", at: 9m}
