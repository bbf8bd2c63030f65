# For OCUDU's odu, with srsUE at the other end of ZeroMQ in place of a radio. docs/ocudu.md is the guide.
# It needs five CPUs: with fewer, its main pool gets one thread, which waits for itself.

f1ap:
  addrs: 127.0.0.1        # nrcast's gnb.f1.listen
  bind_addrs: 127.0.0.1
f1u:
  socket:
    - bind_addr: 127.0.13.3

ru_sdr:
  device_driver: zmq
  srate: 11.52            # this and the ports have to match srsue.conf
  device_args: tx_port=tcp://127.0.0.1:2000,rx_port=tcp://127.0.0.1:2001,base_srate=11.52e6

cell_cfg:
  plmn: "20893"
  tac: 1
  band: 3
  dl_arfcn: 368500
  common_scs: 15          # srsUE has only this spacing, and only FDD
  channel_bandwidth_MHz: 10
  prach: {prach_config_index: 1}
  pdcch:
    common: {coreset0_index: 6, ss0_index: 0}
    dedicated: {ss2_type: common, dci_format_0_1_and_1_1: false}   # srsUE needs the fallback formats
  pdsch: {mcs_table: qam64}
  pusch: {mcs_table: qam64}
  sib:
    si_window_length: 20
    si_sched_info:        # each warning SIB needs an SI message of its own
      - {sib_mapping: 6, si_period: 16}
      - {sib_mapping: 7, si_period: 16}
      - {sib_mapping: 8, si_period: 16}

buffer_pool: {nof_segments: 8192}                                 # these two spare
expert_execution: {threads: {main_pool: {backoff_period: 200}}}   # a small machine

log: {filename: stdout, all_level: error}
pcap: {mac_enable: true, mac_type: udp, mac_filename: du-mac.pcap}
