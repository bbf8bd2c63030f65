# After a handover, RRC knows a repeat by its first segment, and reads no more of it. Most
# reads are those of the primary notification, which are the same either way.
study:
  title: What does it save to drop duplicate ETWS warnings in LTE's RRC?
  scenario: ../scenarios/lte-handover.yaml
  set: {expect: null}
  compare:
    in RRC: {gnb.profile: draft}
    above RRC: {gnb.profile: standard}
  vary:
    send.period: [5s, 10s, 30s]
