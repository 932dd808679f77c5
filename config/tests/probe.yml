# promtool test rules config/tests/*.yml
rule_files: [../rules/recording.yml, ../rules/alerts.yml]
tests:
  - name: a probe that stays down alerts, in any job; a blip and another program do not
    interval: 1m
    input_series:
      - { series: 'up{job="rmon", instance="down"}', values: 1 0x20 }
      - { series: 'up{job="rmon", instance="blip"}', values: 1 0 0 1x20 }
      - { series: 'up{job="node", instance="other"}', values: 0x20 }
      - { series: 'up{job="servermonitor", instance="monitor"}', values: 0x20 }
      - { series: 'up{job="network/rmon-exporter", instance="unborn"}', values: 0x20 }
      - { series: 'up{job="node", instance="tap"}', values: 1 0x20 }
      - { series: 'rmon_build_info{job="node", instance="tap"}', values: 1 stale }
    promql_expr_test:
      - expr: count by (instance) (ALERTS{alertname="RmonProbeDown", alertstate="firing"})
        eval_time: 4m
        exp_samples: []
      - expr: count by (instance) (ALERTS{alertname="RmonProbeDown", alertstate="firing"})
        eval_time: 6m
        exp_samples:
          - { labels: '{instance="down"}', value: 1 }
          - { labels: '{instance="tap"}', value: 1 }
          - { labels: '{instance="unborn"}', value: 1 }

  - name: an interface goes down and returns
    interval: 1m
    input_series:
      - { series: 'rmon_link_up{source="eth0"}', values: 1 0x9 1x9 }
      - { series: 'rmon_link_up{source="eth1"}', values: 1x20 }
    promql_expr_test:
      - expr: count by (source) (ALERTS{alertname="RmonLinkDown", alertstate="firing"})
        eval_time: 7m
        exp_samples:
          - { labels: '{source="eth0"}', value: 1 }
      - expr: count by (source) (ALERTS{alertname="RmonLinkDown", alertstate="firing"})
        eval_time: 12m
        exp_samples: []

  - name: loss in capture is told from loss before it
    interval: 1m
    input_series:
      - { series: 'rmon_link_frames_total{source="busy", direction="in"}', values: 0+54000x30 }
      - { series: 'rmon_link_bytes_total{source="busy", direction="in"}', values: 0+540000x30 }
      - { series: 'rmon_capture_dropped_frames_total{source="busy"}', values: 0+6000x30 }
      - { series: 'rmon_tcp_unseen_bytes_total{source="busy", application="http"}', values: 0+60000x30 }
      - { series: 'rmon_link_frames_total{source="span", direction="in"}', values: 0+60000x30 }
      - { series: 'rmon_link_bytes_total{source="span", direction="in"}', values: 0+570000x30 }
      - { series: 'rmon_capture_dropped_frames_total{source="span"}', values: 0x30 }
      - { series: 'rmon_tcp_unseen_bytes_total{source="span", application="http"}', values: 0+18000x30 }
      - { series: 'rmon_tcp_unseen_bytes_total{source="span", application="tls"}', values: 0+12000x30 }
      - { series: 'rmon_link_bytes_total{source="clean", direction="in"}', values: 0+570000x30 }
      - { series: 'rmon_tcp_unseen_bytes_total{source="clean", application="tls"}', values: 0+300x30 }
    promql_expr_test:
      - expr: round(1000 * source:rmon_capture_dropped_frames:ratio_rate5m{source="busy"})
        eval_time: 10m
        exp_samples:
          - { labels: '{source="busy"}', value: 100 }
      - expr: round(1000 * source:rmon_tcp_unseen_bytes:ratio_rate5m{source="span"})
        eval_time: 10m
        exp_samples:
          - { labels: '{source="span"}', value: 50 }
      - expr: count by (source) (ALERTS{alertname="RmonCaptureDrops", alertstate="firing"})
        eval_time: 25m
        exp_samples:
          - { labels: '{source="busy"}', value: 1 }
      - expr: count by (source) (ALERTS{alertname="RmonLossyMirror", alertstate="firing"})
        eval_time: 25m
        exp_samples:
          - { labels: '{source="span"}', value: 1 }

  - name: a full table alerts only while it loses entries, but a capture buffer may wrap and a series budget rotate
    interval: 1m
    input_series:
      - { series: 'rmon_table_size{table="flows"}', values: 100x30 }
      - { series: 'rmon_table_capacity{table="flows"}', values: 100x30 }
      - { series: 'rmon_table_evictions_total{table="flows"}', values: 0+300x30 }
      - { series: 'rmon_table_refusals_total{table="flows"}', values: 0x30 }
      - { series: 'rmon_table_size{table="mac_hosts"}', values: 100x30 }
      - { series: 'rmon_table_capacity{table="mac_hosts"}', values: 100x30 }
      - { series: 'rmon_table_evictions_total{table="mac_hosts"}', values: 7x30 }
      - { series: 'rmon_table_refusals_total{table="mac_hosts"}', values: 0x30 }
      - { series: 'rmon_table_size{table="conversation_series"}', values: 100x30 }
      - { series: 'rmon_table_capacity{table="conversation_series"}', values: 100x30 }
      - { series: 'rmon_table_evictions_total{table="conversation_series"}', values: 0+3x30 }
      - { series: 'rmon_table_refusals_total{table="conversation_series"}', values: 0x30 }
      - { series: 'rmon_table_size{table="capture_buffer_bytes"}', values: 100x30 }
      - { series: 'rmon_table_capacity{table="capture_buffer_bytes"}', values: 100x30 }
      - { series: 'rmon_table_evictions_total{table="capture_buffer_bytes"}', values: 0+300x30 }
      - { series: 'rmon_table_refusals_total{table="capture_buffer_bytes"}', values: 0x30 }
    promql_expr_test:
      - expr: count by (table) (ALERTS{alertname="RmonTableFull", alertstate="firing"})
        eval_time: 25m
        exp_samples:
          - { labels: '{table="flows"}', value: 1 }

  - name: a refused reload
    interval: 1m
    input_series:
      - { series: 'rmon_config_last_reload_successful{instance="a"}', values: 1 0x20 }
      - { series: 'rmon_config_last_reload_successful{instance="b"}', values: 1x20 }
    promql_expr_test:
      - expr: count by (instance) (ALERTS{alertname="RmonConfigReloadFailed", alertstate="firing"})
        eval_time: 15m
        exp_samples:
          - { labels: '{instance="a"}', value: 1 }

  - name: a dead receiver of either kind
    interval: 1m
    input_series:
      - {
          series: 'rmon_snmp_notifications_total{instance="traps", receiver="r", outcome="failed"}',
          values: 0 1x30,
        }
      - {
          series: 'rmon_snmp_notifications_total{instance="fine", receiver="r", outcome="sent"}',
          values: 0+60x30,
        }
      - {
          series: 'rmon_alertmanager_requests_total{instance="alerts", alertmanager="m", result="failure"}',
          values: 0+1x30,
        }
      - {
          series: 'rmon_alertmanager_requests_total{instance="blip", alertmanager="m", result="failure"}',
          values: 0 1x30,
        }
    promql_expr_test:
      - expr: count by (instance) (ALERTS{alertname="RmonNotificationsFailing", alertstate="firing"})
        eval_time: 13m
        exp_samples:
          - { labels: '{instance="traps"}', value: 1 }
          - { labels: '{instance="alerts"}', value: 1 }
