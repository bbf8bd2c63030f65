# In the draft, a connected phone may look for paging just once in a modification period. It
# listens less often, and its time to alert grows with that period.
study:
  title: How long does a warning take if connected phones look once in a modification period?
  scenario: ../scenarios/flood.yaml
  set: {expect: null, phones.state: connected, phones.model: strict, phones.count: 300, paging.cycle: 64}
  compare:
    each modification period: {gnb.profile: draft}
    each paging cycle: {gnb.profile: extended}
  vary:
    modificationPeriodCoeff: [2, 4, 8, 16]
  runs: 3
