# The coordinates keep the edge of the town silent. They cost a segment only where SI messages are small.
study:
  title: What do area coordinates in SIB8 prevent, and what do they cost?
  scenario: ../scenarios/flood.yaml
  set: {expect: null, gnb.profile: draft}
  compare:
    with coordinates: {send.geofence: true}
    without: {send.geofence: false}
  vary:
    maxSiBits: [256, 512, 1024, 2976]
  runs: 5
