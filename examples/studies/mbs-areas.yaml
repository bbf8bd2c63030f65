# With areas, the ferry receives each shore's service only on that side. That costs it SIB27.
study:
  title: What do MBS areas do for a ferry, and what do they cost?
  scenario: ../scenarios/mbs-ferry.yaml
  set: {expect: null}
  compare:
    with areas: {}
    without: {mbs.polygons: null}
  vary:
    speed: [30km/h, 45km/h, 60km/h]
