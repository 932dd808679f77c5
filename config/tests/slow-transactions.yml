# promtool test rules config/tests/*.yml
rule_files: [../rules/recording.yml, ../rules/alerts.yml]
tests:
  - name: each cause has its own alert, and an unknown cause blames nobody
    interval: 1m
    input_series:
      - { series: 'rmon_apm_transactions_total{application="postgresql"}', values: 0+600x30 }
      - { series: 'rmon_slow_transactions_total{application="postgresql", cause="server"}', values: 0+60x30 }
      - { series: 'rmon_slow_transactions_total{application="postgresql", cause="network"}', values: 0+6x30 }
      - { series: 'rmon_apm_transactions_total{application="http"}', values: 0+600x30 }
      - { series: 'rmon_slow_transactions_total{application="http", cause="dependency"}', values: 0+300x30 }
      - { series: 'rmon_slow_transactions_total{application="http", cause="server"}', values: 0+12x30 }
      - { series: 'rmon_apm_transactions_total{application="tls"}', values: 0+600x30 }
      - { series: 'rmon_slow_transactions_total{application="tls", cause="network"}', values: 0+60x30 }
      - { series: 'rmon_slow_transactions_total{application="tls", cause="server"}', values: 0+6x30 }
      - { series: 'rmon_apm_transactions_total{application="ftp"}', values: 0+600x30 }
      - { series: 'rmon_slow_transactions_total{application="ftp", cause="client"}', values: 0+60x30 }
      - { series: 'rmon_slow_transactions_total{application="ftp", cause="network"}', values: 0+6x30 }
      - { series: 'rmon_apm_transactions_total{application="dns"}', values: 0+600x30 }
      - { series: 'rmon_slow_transactions_total{application="dns", cause="unknown"}', values: 0+300x30 }
      - { series: 'rmon_apm_transactions_total{application="vnc"}', values: 0+600x30 }
      - { series: 'rmon_slow_transactions_total{application="other", cause="server"}', values: 0+60x30 }
    promql_expr_test:
      - expr: count by (alertname, application) (ALERTS{alertstate="firing"})
        eval_time: 9m
        exp_samples: []
      - expr: count by (alertname, application) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - { labels: '{alertname="RmonSlowServer", application="postgresql"}', value: 1 }
          - { labels: '{alertname="RmonSlowDependency", application="http"}', value: 1 }
          - { labels: '{alertname="RmonSlowNetwork", application="tls"}', value: 1 }
          - { labels: '{alertname="RmonSlowClient", application="ftp"}', value: 1 }
          - { labels: '{alertname="RmonSlowServer", application="other"}', value: 1 }

  - name: a handful do not alert, however large their share, but ten in five minutes do
    interval: 1m
    input_series:
      - { series: 'rmon_apm_transactions_total{application="rare"}', values: 0+4x30 }
      - { series: 'rmon_slow_transactions_total{application="rare", cause="server"}', values: 0+1x30 }
      - { series: 'rmon_slow_transactions_total{application="rare", cause="dependency"}', values: 0+1x30 }
      - { series: 'rmon_slow_transactions_total{application="rare", cause="network"}', values: 0+1x30 }
      - { series: 'rmon_slow_transactions_total{application="rare", cause="client"}', values: 0+1x30 }
      - { series: 'rmon_apm_transactions_total{application="quiet"}', values: 0+8x30 }
      - { series: 'rmon_slow_transactions_total{application="quiet", cause="server"}', values: 0+2x30 }
      - { series: 'rmon_slow_transactions_total{application="quiet", cause="dependency"}', values: 0+2x30 }
      - { series: 'rmon_slow_transactions_total{application="quiet", cause="network"}', values: 0+2x30 }
      - { series: 'rmon_slow_transactions_total{application="quiet", cause="client"}', values: 0+2x30 }
    promql_expr_test:
      - expr: count by (alertname, application) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - { labels: '{alertname="RmonSlowServer", application="quiet"}', value: 1 }
          - { labels: '{alertname="RmonSlowDependency", application="quiet"}', value: 1 }
          - { labels: '{alertname="RmonSlowNetwork", application="quiet"}', value: 1 }
          - { labels: '{alertname="RmonSlowClient", application="quiet"}', value: 1 }

  - name: a small share does not alert, however many they are
    interval: 1m
    input_series:
      - { series: 'rmon_apm_transactions_total{application="http"}', values: 0+60000x30 }
      - { series: 'rmon_slow_transactions_total{application="http", cause="server"}', values: 0+2400x30 }
      - { series: 'rmon_slow_transactions_total{application="http", cause="dependency"}', values: 0+2400x30 }
      - { series: 'rmon_slow_transactions_total{application="http", cause="network"}', values: 0+2400x30 }
      - { series: 'rmon_slow_transactions_total{application="http", cause="client"}', values: 0+2400x30 }
    promql_expr_test:
      - expr: count by (alertname, application) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples: []

  - name: a burst of two minutes does not alert
    interval: 1m
    input_series:
      - { series: 'rmon_apm_transactions_total{application="http"}', values: 0+600x30 }
      - { series: 'rmon_slow_transactions_total{application="http", cause="server"}', values: 0x7 150 300x21 }
      - {
          series: 'rmon_slow_transactions_total{application="http", cause="dependency"}',
          values: 0x7 150 300x21,
        }
      - {
          series: 'rmon_slow_transactions_total{application="http", cause="network"}',
          values: 0x7 150 300x21,
        }
      - { series: 'rmon_slow_transactions_total{application="http", cause="client"}', values: 0x7 150 300x21 }
    promql_expr_test:
      - expr: count by (alertname, application) (ALERTS{alertstate="firing"})
        eval_time: 12m
        exp_samples: []
      - expr: count by (alertname, application) (ALERTS{alertstate="firing"})
        eval_time: 19m
        exp_samples: []

  - name: an alert ends with the trouble, and an idle application has no share
    interval: 1m
    input_series:
      - { series: 'rmon_apm_transactions_total{application="http"}', values: 0+600x30 }
      - { series: 'rmon_slow_transactions_total{application="http", cause="server"}', values: 0+60x15 900x14 }
      - { series: 'rmon_apm_transactions_total{application="idle"}', values: 5x30 }
      - { series: 'rmon_slow_transactions_total{application="idle", cause="server"}', values: 5x30 }
    promql_expr_test:
      - expr: count by (alertname, application) (ALERTS{alertstate="firing"})
        eval_time: 15m
        exp_samples:
          - { labels: '{alertname="RmonSlowServer", application="http"}', value: 1 }
      - expr: count by (alertname, application) (ALERTS{alertstate="firing"})
        eval_time: 21m
        exp_samples: []
      - expr: round(100 * cause:rmon_slow_transactions:ratio_rate5m)
        eval_time: 10m
        exp_samples:
          - { labels: '{application="http", cause="server"}', value: 10 }

  - name: each source is judged by itself, and the alert says what was counted
    interval: 1m
    input_series:
      - series: 'rmon_apm_transactions_total{instance="probe", source="eth0", application="http"}'
        values: 0+600x30
      - series: 'rmon_slow_transactions_total{instance="probe", source="eth0", application="http", cause="server"}'
        values: 0+150x30
      - series: 'rmon_apm_transactions_total{instance="probe", source="eth1", application="http"}'
        values: 0+60000x30
      - series: 'rmon_slow_transactions_total{instance="probe", source="eth1", application="http", cause="server"}'
        values: 0+150x30
    alert_rule_test:
      - alertname: RmonSlowServer
        eval_time: 20m
        exp_alerts:
          - exp_labels:
              {
                instance: probe,
                source: eth0,
                application: http,
                class: http,
                cause: server,
                severity: warning,
              }
            exp_annotations:
              summary: Servers are slow to answer.
              description: 25% of the http transactions seen at eth0 on probe are slow because of the server.
              servers: ''
              runbook_url: docs/runbooks.md#rmonslowserver
