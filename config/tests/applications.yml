# promtool test rules config/tests/*.yml
rule_files: [../rules/recording.yml, ../rules/alerts.yml]
tests:
  - name: a class's percentiles are estimated within their bucket
    interval: 1m
    input_series:
      - { series: 'rmon_rtm_server_delay_seconds_bucket{class="database", le="1"}', values: 0+540x30 }
      - { series: 'rmon_rtm_server_delay_seconds_bucket{class="database", le="3"}', values: 0+600x30 }
      - { series: 'rmon_rtm_server_delay_seconds_bucket{class="database", le="+Inf"}', values: 0+600x30 }
      - { series: 'rmon_rtm_total_delay_seconds_count{class="branch"}', values: 0+600x30 }
      - { series: 'rmon_rtm_network_delay_seconds_bucket{class="branch", le="1"}', values: 0+540x30 }
      - { series: 'rmon_rtm_network_delay_seconds_bucket{class="branch", le="3"}', values: 0+600x30 }
      - { series: 'rmon_rtm_network_delay_seconds_bucket{class="branch", le="+Inf"}', values: 0+600x30 }
    promql_expr_test:
      - expr: round(1000 * class:rmon_rtm_transactions:rate5m{class="branch"})
        eval_time: 10m
        exp_samples:
          - { labels: '{class="branch"}', value: 10000 }
      - expr: round(1000 * class:rmon_rtm_server_delay_seconds:p95_rate5m{class="database"})
        eval_time: 10m
        exp_samples:
          - { labels: '{class="database"}', value: 2000 }
      - expr: round(1000 * class:rmon_rtm_network_delay_seconds:p95_rate5m{class="branch"})
        eval_time: 10m
        exp_samples:
          - { labels: '{class="branch"}', value: 2000 }

  - name: an idle application has no percentile
    interval: 1m
    input_series:
      - { series: 'rmon_art_response_seconds_bucket{application="http", le="1"}', values: 0+540x30 }
      - { series: 'rmon_art_response_seconds_bucket{application="http", le="3"}', values: 0+600x30 }
      - { series: 'rmon_art_response_seconds_bucket{application="http", le="+Inf"}', values: 0+600x30 }
      - { series: 'rmon_art_response_seconds_bucket{application="dns", le="1"}', values: 0+0x30 }
      - { series: 'rmon_art_response_seconds_bucket{application="dns", le="3"}', values: 0+0x30 }
      - { series: 'rmon_art_response_seconds_bucket{application="dns", le="+Inf"}', values: 0+0x30 }
    promql_expr_test:
      - expr: round(1000 * application:rmon_art_response_seconds:p95_rate5m)
        eval_time: 10m
        exp_samples:
          - { labels: '{application="http"}', value: 2000 }

  - name: availability needs enough transactions to judge
    interval: 1m
    input_series:
      - { series: 'rmon_apm_transactions_total{application="http"}', values: 0+600x30 }
      - { series: 'rmon_apm_failed_transactions_total{application="http"}', values: 0+60x30 }
      - { series: 'rmon_apm_transactions_total{application="dns"}', values: 0+600x30 }
      - { series: 'rmon_apm_failed_transactions_total{application="dns"}', values: 0+6x30 }
      - { series: 'rmon_apm_transactions_total{application="ftp"}', values: 0+3x30 }
      - { series: 'rmon_apm_failed_transactions_total{application="ftp"}', values: 0+3x30 }
    promql_expr_test:
      - expr: round(1000 * application:rmon_apm_transactions:rate5m{application="http"})
        eval_time: 10m
        exp_samples:
          - { labels: '{application="http"}', value: 10000 }
      - expr: round(1000 * application:rmon_apm_availability:ratio_rate5m{application="http"})
        eval_time: 10m
        exp_samples:
          - { labels: '{application="http"}', value: 900 }
      - expr: count by (application) (ALERTS{alertname="RmonLowAvailability", alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - { labels: '{application="http"}', value: 1 }

  - name: five missed minutes alert, and two do not
    interval: 1m
    input_series:
      - { series: 'rmon_rtm_failed_intervals_total{class="often"}', values: 0x14 1+1x4 5x30 }
      - { series: 'rmon_rtm_failed_intervals_total{class="twice"}', values: 0x14 1 2x30 }
    promql_expr_test:
      - expr: count by (class) (ALERTS{alertname="RmonServiceLevelMissed", alertstate="firing"})
        eval_time: 21m
        exp_samples:
          - { labels: '{class="often"}', value: 1 }
      - expr: count by (class) (ALERTS{alertname="RmonServiceLevelMissed", alertstate="firing"})
        eval_time: 40m
        exp_samples: []
