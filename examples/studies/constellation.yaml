# Small beams leave gaps. A warning that lasts reaches each phone when a beam does, and one
# that ends after 30 s misses those in a gap.
study:
  title: How long does a warning take under a constellation?
  scenario: ../scenarios/tsunami-constellation.yaml
  set: {expect: null, duration: 135s}
  compare:
    waits for a beam: {}
    ends after 30 s: {send.for: 30s}
  vary:
    beamRadius: [500km, 700km, 800km, 900km]
  runs: 3
