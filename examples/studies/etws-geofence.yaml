# The fence keeps the rest of the beam silent and delays nobody. It costs the phones more reads.
study:
  title: What does geo-fenced ETWS prevent, and what does it cost?
  scenario: ../scenarios/etws-geofence.yaml
  set: {expect: null}
  compare:
    with a fence: {send.geofence: true}
    without: {send.geofence: false}
  vary:
    loss: [0%, 10%, 20%]
  runs: 3
