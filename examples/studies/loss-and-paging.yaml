# Half of the phones wait for half a paging cycle. The last ones have lost their paging, and
# wait for the next broadcast, whatever the cycle.
study:
  title: How does the time to alert depend on loss and the paging cycle?
  scenario: ../scenarios/flood.yaml
  set: {expect: null}
  vary:
    loss: [0%, 2%, 10%, 20%, 30%]
    paging.cycle: [32, 128, 256]
  runs: 5
