# promtool test rules config/tests/*.yml
rule_files: [../rules/recording.yml, ../rules/alerts.yml]
tests:
  - name: utilisation is per direction, and counts preamble and gap
    interval: 1m
    input_series:
      - { series: 'rmon_link_bytes_total{source="eth0", direction="in"}', values: 0+5280000x30 }
      - { series: 'rmon_link_frames_total{source="eth0", direction="in"}', values: 0+6000x30 }
      - { series: 'rmon_link_bytes_total{source="eth0", direction="out"}', values: 0+2880000x30 }
      - { series: 'rmon_link_frames_total{source="eth0", direction="out"}', values: 0+6000x30 }
      - { series: 'rmon_link_speed_bytes_per_second{source="eth0"}', values: 100000x30 }
    promql_expr_test:
      - expr: round(1000 * source:rmon_link_bytes:rate5m)
        eval_time: 10m
        exp_samples:
          - { labels: '{source="eth0"}', value: 136000000 }
      - expr: round(1000 * source:rmon_link_frames:rate5m)
        eval_time: 10m
        exp_samples:
          - { labels: '{source="eth0"}', value: 200000 }
      - expr: round(1000 * direction:rmon_link_utilisation:ratio_rate5m{direction="in"})
        eval_time: 10m
        exp_samples:
          - { labels: '{source="eth0", direction="in"}', value: 900 }
      - expr: count by (direction) (ALERTS{alertname="RmonHighUtilisation", alertstate="firing"})
        eval_time: 25m
        exp_samples:
          - { labels: '{direction="in"}', value: 1 }

  - name: a storm is many broadcasts that are also a large share
    interval: 1m
    input_series:
      - { series: 'rmon_link_broadcast_frames_total{source="storm", direction="in"}', values: 0+30000x30 }
      - { series: 'rmon_link_frames_total{source="storm", direction="in"}', values: 0+60000x30 }
      - { series: 'rmon_link_broadcast_frames_total{source="core", direction="in"}', values: 0+30000x30 }
      - { series: 'rmon_link_frames_total{source="core", direction="in"}', values: 0+6000000x30 }
      - { series: 'rmon_link_broadcast_frames_total{source="idle", direction="in"}', values: 0+120x30 }
      - { series: 'rmon_link_frames_total{source="idle", direction="in"}', values: 0+120x30 }
    promql_expr_test:
      - expr: round(1000 * source:rmon_link_broadcast_frames:rate5m{source="storm"})
        eval_time: 10m
        exp_samples:
          - { labels: '{source="storm"}', value: 500000 }
      - expr: count by (source) (ALERTS{alertname="RmonBroadcastStorm", alertstate="firing"})
        eval_time: 10m
        exp_samples:
          - { labels: '{source="storm"}', value: 1 }
