study:
  title: How long does a warning take under a constellation?
  scenario: ../scenarios/tsunami-constellation.yaml
  set: {expect: null}
  compare:
    waits for a beam: {}
    ends after 30 s: {send.duration: 30s}
  vary:
    beamRadius: [500km, 700km, 800km, 900km]
  runs: 3
