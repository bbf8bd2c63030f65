# Most phones are alerted within one paging cycle. Those that lose their paging wait for the
# next broadcast, whatever the cycle.
# To remake docs/study.svg, run this with --plots DIR and copy DIR/alerted-flood-loss-20.svg.
study:
  title: How does the time to alert depend on loss and the paging cycle?
  scenario: ../scenarios/flood.yaml
  set: {expect: null}
  vary:
    loss: [0%, 2%, 10%, 20%, 30%]
    paging.cycle: [32, 128, 256]
  runs: 5
