study:
  title: What does it save to drop duplicate ETWS warnings in LTE's RRC?
  scenario: ../scenarios/lte-handover.yaml
  set: {expect: null, phones.count: 50}
  compare:
    in RRC: {gnb.profile: draft}
    above RRC: {gnb.profile: standard}
  vary:
    maxSiBits: [600, 1200, 2216]
  runs: 3
