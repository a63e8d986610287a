# Alert rules for Prometheus: add this file to its rule_files.
groups:
  - name: ims_emerg
    rules:
      - alert: EmergencyNodeDown
        expr: up == 0 and on (job, instance) max_over_time(kamailio_ims_emerg_detected[1d]) >= 0
        for: 30s
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} does not answer"}
      - alert: PsapFailed
        expr: kamailio_ims_emerg_psap_state == 1
        labels: {severity: critical}
        annotations: {summary: "PSAP {{ $labels.psap }} has failed, and its calls go to its backups"}
      - alert: PsapLeftOutOfService
        expr: kamailio_ims_emerg_psap_state == 2
        for: 4h
        labels: {severity: warning}
        annotations: {summary: "PSAP {{ $labels.psap }} was set down hours ago"}
      - alert: EmergencyHopDown
        expr: kamailio_ims_emerg_hop_down == 1
        for: 1m
        labels: {severity: warning}
        annotations: {summary: "Next hop {{ $labels.hop }} is silent"}
      - alert: EmergencyCallFoundNoPsap
        expr: increase(kamailio_ims_emerg_no_psap[5m]) > 0 or increase(kamailio_ims_emerg_gateway_failures[5m]) > 0
        labels: {severity: critical}
        annotations: {summary: "An emergency call at {{ $labels.instance }} had nowhere left to go"}
      - alert: EmergencyCallsRefused
        expr: increase(kamailio_ims_emerg_refused[5m]) > 0
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} refuses callers: it is flooded, or short of memory"}
      - alert: ManyCallsGoToTheDefaultPsap
        expr: >-
          increase(kamailio_ims_emerg_routed_default[15m]) > 5
          and increase(kamailio_ims_emerg_routed_default[15m]) > 0.2 * increase(kamailio_ims_emerg_routed[15m])
        labels: {severity: warning}
        annotations: {summary: "Over a fifth of the calls at {{ $labels.instance }} have no location that the tables cover"}
      - alert: EmergencyCallsRingLate
        expr: histogram_quantile(0.95, rate(kamailio_ims_emerg_ringing_seconds_bucket[10m])) > 3
        labels: {severity: warning}
        annotations: {summary: "Calls at {{ $labels.instance }} take over 3 s to ring"}
      - alert: ReferenceNumbersExhausted
        expr: increase(kamailio_ims_emerg_leases_exhausted[5m]) > 0
        labels: {severity: warning}
        annotations: {summary: "The LRF at {{ $labels.instance }} had no free number for a PSAP"}
      - alert: TablesReloadRefused
        expr: increase(kamailio_ims_emerg_reload_failures[15m]) > 0
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} refused new tables, and would not start on them"}
