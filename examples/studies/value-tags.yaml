# With a tag, a phone reads a warning once, however often it repeats. Its time to alert is the same.
study:
  title: What do value tags on warnings save?
  scenario: ../scenarios/value-tags.yaml
  set: {expect: null}
  compare:
    with tags: {gnb.profile: extended}
    without: {gnb.profile: standard}
  vary:
    send.period: [5s, 10s, 30s, 60s]
  runs: 3
