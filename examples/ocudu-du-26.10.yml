# For OCUDU's odu from release 26.10 on, below nrcast serve --config examples/ocudu.yaml. It has no radio.

f1ap:
  addrs: 127.0.0.1        # nrcast's gnb.f1.listen
  bind_addrs: 127.0.0.1
f1u:
  socket:
    - bind_addr: 127.0.13.2

cell_cfg:
  plmn: "20893"
  tac: 1
  band: 3
  dl_arfcn: 368500
  common_scs: 15
  channel_bandwidth_MHz: 10
  prach: {prach_config_index: 1}
  pdcch: {common: {coreset0_index: 6, ss0_index: 0}}
  sib:
    si_window_length: 20
    etws: {si_period: 16}   # nrcast's gnb.f1.siPeriod
    cmas: {si_period: 16}

ru_dummy: {time_scaling: 1}
buffer_pool: {nof_segments: 8192}                                 # these two spare
expert_execution: {threads: {main_pool: {backoff_period: 200}}}   # a small machine

log: {filename: stdout, all_level: error}
pcap: {mac_enable: true, mac_type: udp, mac_filename: du-mac.pcap}
