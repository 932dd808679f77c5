# promtool test rules config/tests/*.yml
rule_files: [../rules/recording.yml, ../rules/alerts.yml]
tests:
  - name: an alert lists its worst servers, with the names that they have
    interval: 1m
    input_series:
      - series: 'rmon_apm_transactions_total{instance="probe", source="eth0", application="http"}'
        values: 0+600x30
      - series: 'rmon_apm_failed_transactions_total{instance="probe", source="eth0", application="http"}'
        values: 0+60x30
      - series: 'rmon_slow_transactions_total{instance="probe", source="eth0", application="http", cause="server"}'
        values: 0+150x30
      - series: 'rmon_slow_transactions_total{instance="probe", source="eth0", application="http", cause="client"}'
        values: 0+60x30
      - series: 'rmon_server_slow_transactions_by_cause_total{instance="probe", source="eth0", application="http", cause="server", server="10.0.0.1"}'
        values: 0+30x30
      - series: 'rmon_server_slow_transactions_by_cause_total{instance="probe", source="eth0", application="http", cause="server", server="10.0.0.2"}'
        values: 0+120x30
      - series: 'rmon_server_slow_transactions_by_cause_total{instance="probe", source="eth0", application="http", cause="server", server="10.0.0.3"}'
        values: 0x30
      - series: 'rmon_server_slow_transactions_by_cause_total{instance="probe", source="eth0", application="http", cause="client", server="10.0.0.3"}'
        values: 0+60x30
      - series: 'rmon_client_slow_transactions_by_cause_total{instance="probe", source="eth0", application="http", cause="client", client="10.0.0.9"}'
        values: 0+60x30
      - series: 'rmon_server_failed_transactions_total{instance="probe", source="eth0", application="http", server="10.0.0.2"}'
        values: 0+60x30
      - series: 'rmon_host_info{instance="probe", source="eth0", host="10.0.0.2", name="old"}'
        values: 1x10
      - series: 'rmon_host_info{instance="probe", source="eth0", host="10.0.0.2", name="web"}'
        values: _x10 1x20
      - series: 'rmon_host_info{instance="probe", source="eth0", host="10.0.0.9", name="{{ laptop }}"}'
        values: 1x30
      - series: 'rmon_host_info{instance="probe", source="eth1", host="10.0.0.1", name="elsewhere"}'
        values: 1x30
    promql_expr_test:
      - expr: count by (host) (host:rmon_host_info:one_name{host="10.0.0.2"})
        eval_time: 12m
        exp_samples:
          - { labels: '{host="10.0.0.2"}', value: 1 }
      - expr: count(server:rmon_slow_transactions:rate5m) + count(client:rmon_slow_transactions:rate5m) + count(server:rmon_failed_transactions:rate5m)
        eval_time: 12m
        exp_samples:
          - { labels: '{}', value: 5 }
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
              servers: 10.0.0.2 (web), 10.0.0.1
              runbook_url: docs/runbooks.md#rmonslowserver
      - alertname: RmonSlowClient
        eval_time: 20m
        exp_alerts:
          - exp_labels:
              { instance: probe, source: eth0, application: http, class: http, cause: client, severity: info }
            exp_annotations:
              summary: Clients are slow to send or to read.
              description: 10% of the http transactions seen at eth0 on probe are slow because of the client.
              clients: '10.0.0.9 ({{ laptop }})'
              runbook_url: docs/runbooks.md#rmonslowclient
      - alertname: RmonLowAvailability
        eval_time: 20m
        exp_alerts:
          - exp_labels: { instance: probe, source: eth0, application: http, severity: warning }
            exp_annotations:
              summary: Transactions are failing.
              description: Only 90% of the http transactions seen at eth0 on probe succeed.
              servers: 10.0.0.2 (web)
              runbook_url: docs/runbooks.md#rmonlowavailability
