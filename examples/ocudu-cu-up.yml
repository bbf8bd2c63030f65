# For OCUDU's ocuup. The ocucp of ocudu-cu.yml rejects every UE until this has joined it.

cu_up:
  plmn_list: ["20893"]
  e1ap:
    gateways:
      - {addrs: 127.0.0.1, bind_addrs: 127.0.0.1}   # the CU's cu_cp.e1ap.bind_addrs
  ngu: {socket: [{bind_addr: 127.0.13.4}]}
  f1u: {socket: [{bind_addr: 127.0.13.5}]}

buffer_pool: {nof_segments: 8192}                                 # these two spare
expert_execution: {threads: {main_pool: {backoff_period: 200}}}   # a small machine

log: {filename: stdout, all_level: warning}
