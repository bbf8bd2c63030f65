# For OCUDU's ocucp, behind the relay of examples/ocudu.yaml.

cu_cp:
  amf:
    addrs: 127.0.0.1               # nrcast's gateway.listen
    bind_addrs: 127.0.0.1
    supported_tracking_areas:
      - tac: 1
        plmn_list: [{plmn: "20893", tai_slice_support_list: [{sst: 1}]}]
  f1ap: {bind_addrs: 127.0.10.1}   # nrcast's gnb.f1.cu
  e1ap: {bind_addrs: 127.0.0.1}

buffer_pool: {nof_segments: 8192}                                 # these two spare
expert_execution: {threads: {main_pool: {backoff_period: 200}}}   # a small machine

log: {filename: stdout, all_level: warning}
