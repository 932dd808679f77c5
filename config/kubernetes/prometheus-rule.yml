# Generated from ../rules by "npm run generate".

apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: rmon-exporter
spec:
  groups:
    - name: rmon-exporter.rules
      rules:
        - record: source:rmon_link_frames:rate5m
          expr: sum without (direction) (rate(rmon_link_frames_total[5m]))
        - record: source:rmon_link_bytes:rate5m
          expr: sum without (direction) (rate(rmon_link_bytes_total[5m]))
        - record: source:rmon_link_broadcast_frames:rate5m
          expr: sum without (direction) (rate(rmon_link_broadcast_frames_total[5m]))
        - record: direction:rmon_link_utilisation:ratio_rate5m
          expr: |
            (rate(rmon_link_bytes_total[5m]) + 20 * rate(rmon_link_frames_total[5m]))
            / ignoring (direction) group_left () (rmon_link_speed_bytes_per_second > 0)
        - record: source:rmon_capture_dropped_frames:ratio_rate5m
          expr: |
            rate(rmon_capture_dropped_frames_total[5m])
            / (rate(rmon_capture_dropped_frames_total[5m]) + source:rmon_link_frames:rate5m > 0)
        - record: source:rmon_tcp_unseen_bytes:ratio_rate5m
          expr: |
            sum without (application) (rate(rmon_tcp_unseen_bytes_total[5m]))
            / (sum without (application) (rate(rmon_tcp_unseen_bytes_total[5m])) + source:rmon_link_bytes:rate5m > 0)
        - record: application:rmon_apm_transactions:rate5m
          expr: rate(rmon_apm_transactions_total[5m])
        - record: application:rmon_apm_availability:ratio_rate5m
          expr: 1 - rate(rmon_apm_failed_transactions_total[5m]) / (application:rmon_apm_transactions:rate5m > 0)
        - record: cause:rmon_slow_transactions:ratio_rate5m
          expr: |
            rate(rmon_slow_transactions_total[5m])
            / ignoring (cause) group_left () (
              application:rmon_apm_transactions:rate5m > 0
              or label_replace(
                sum without (application) (
                  application:rmon_apm_transactions:rate5m unless ignoring (cause) rmon_slow_transactions_total
                ) > 0,
                "application", "other", "", ""
              )
            )
        - record: application:rmon_art_response_seconds:p95_rate5m
          expr: |
            histogram_quantile(0.95, rate(rmon_art_response_seconds_bucket[5m])) >= 0
            or histogram_quantile(0.95, rate(rmon_art_response_seconds[5m])) >= 0
        - record: class:rmon_rtm_transactions:rate5m
          expr: rate(rmon_rtm_total_delay_seconds_count[5m]) or histogram_count(rate(rmon_rtm_total_delay_seconds[5m]))
        - record: class:rmon_rtm_server_delay_seconds:p95_rate5m
          expr: |
            histogram_quantile(0.95, rate(rmon_rtm_server_delay_seconds_bucket[5m])) >= 0
            or histogram_quantile(0.95, rate(rmon_rtm_server_delay_seconds[5m])) >= 0
        - record: class:rmon_rtm_network_delay_seconds:p95_rate5m
          expr: |
            histogram_quantile(0.95, rate(rmon_rtm_network_delay_seconds_bucket[5m])) >= 0
            or histogram_quantile(0.95, rate(rmon_rtm_network_delay_seconds[5m])) >= 0
        - record: source:rmon_ip_bytes:rate5m
          expr: sum without (network) (rate(rmon_ip_bytes_total[5m]))
        - record: source:rmon_host_sent_bytes_other:rate5m
          expr: |
            clamp_min(source:rmon_ip_bytes:rate5m - sum without (host) (rate(rmon_host_sent_bytes_total{host!="other"}[5m])), 0)
            or source:rmon_ip_bytes:rate5m
        - record: source:rmon_host_received_bytes_other:rate5m
          expr: |
            clamp_min(source:rmon_ip_bytes:rate5m - sum without (host) (rate(rmon_host_received_bytes_total{host!="other"}[5m])), 0)
            or source:rmon_ip_bytes:rate5m
        - record: source:rmon_conversation_bytes_other:rate5m
          expr: |
            clamp_min(source:rmon_ip_bytes:rate5m - sum without (sender, receiver) (rate(rmon_conversation_bytes_total{sender!="other"}[5m])), 0)
            or source:rmon_ip_bytes:rate5m
        - record: source:rmon_subnet_sent_bytes_other:rate5m
          expr: |
            clamp_min(source:rmon_ip_bytes:rate5m - sum without (subnet) (rate(rmon_subnet_sent_bytes_total{subnet!="other"}[5m])), 0)
            or source:rmon_ip_bytes:rate5m
        - record: source:rmon_subnet_received_bytes_other:rate5m
          expr: |
            clamp_min(source:rmon_ip_bytes:rate5m - sum without (subnet) (rate(rmon_subnet_received_bytes_total{subnet!="other"}[5m])), 0)
            or source:rmon_ip_bytes:rate5m
        - record: source:rmon_subnet_pair_bytes_other:rate5m
          expr: |
            clamp_min(source:rmon_ip_bytes:rate5m - sum without (sender, receiver) (rate(rmon_subnet_pair_bytes_total{sender!="other"}[5m])), 0)
            or source:rmon_ip_bytes:rate5m
        - record: source:rmon_link_bytes_unrepeated:rate5m
          expr: |
            source:rmon_link_bytes:rate5m - rate(rmon_capture_repeated_bytes_total[5m])
            or source:rmon_link_bytes:rate5m
        - record: source:rmon_protocol_bytes_other:rate5m
          expr: |
            clamp_min(source:rmon_link_bytes_unrepeated:rate5m - sum without (network, transport, application) (rate(rmon_protocol_bytes_total{network!="other"}[5m])), 0)
            or source:rmon_link_bytes_unrepeated:rate5m
        - record: source:rmon_vlan_bytes_other:rate5m
          expr: |
            clamp_min(source:rmon_link_bytes_unrepeated:rate5m - sum without (vlan) (rate(rmon_vlan_bytes_total{vlan!="other"}[5m])), 0)
            or source:rmon_link_bytes_unrepeated:rate5m
        - record: source:rmon_apm_transactions:rate5m
          expr: sum without (application) (application:rmon_apm_transactions:rate5m)
        - record: source:rmon_server_transactions_other:rate5m
          expr: |
            clamp_min(source:rmon_apm_transactions:rate5m - sum without (application, server) (rate(rmon_server_transactions_total{server!="other"}[5m])), 0)
            or source:rmon_apm_transactions:rate5m
        - record: host:rmon_host_info:one_name
          expr: topk by (job, instance, source, host) (1, rmon_host_info)
        - record: server:rmon_slow_transactions:rate5m
          expr: |
            (rate(rmon_server_slow_transactions_by_cause_total{server!="other"}[5m]) > 0)
            * on (job, instance, source, server) group_left (name) label_replace(host:rmon_host_info:one_name, "server", "$1", "host", "(.+)")
            or ignoring (name) rate(rmon_server_slow_transactions_by_cause_total{server!="other"}[5m]) > 0
        - record: client:rmon_slow_transactions:rate5m
          expr: |
            (rate(rmon_client_slow_transactions_by_cause_total{client!="other"}[5m]) > 0)
            * on (job, instance, source, client) group_left (name) label_replace(host:rmon_host_info:one_name, "client", "$1", "host", "(.+)")
            or ignoring (name) rate(rmon_client_slow_transactions_by_cause_total{client!="other"}[5m]) > 0
        - record: server:rmon_failed_transactions:rate5m
          expr: |
            (rate(rmon_server_failed_transactions_total{server!="other"}[5m]) > 0)
            * on (job, instance, source, server) group_left (name) label_replace(host:rmon_host_info:one_name, "server", "$1", "host", "(.+)")
            or ignoring (name) rate(rmon_server_failed_transactions_total{server!="other"}[5m]) > 0
    - name: rmon-exporter.probe
      rules:
        - alert: RmonProbeDown
          expr: |
            up{job=~"(.*[^a-zA-Z])?rmon.*"} == 0
            or (up == 0 and on (job, instance) present_over_time(rmon_build_info[1d]))
          for: 5m
          labels:
            severity: critical
          annotations:
            summary: A probe cannot be scraped.
            description: Prometheus has not reached {{ $labels.instance }} for 5 minutes.
            runbook_url: docs/runbooks.md#rmonprobedown
        - alert: RmonLinkDown
          expr: rmon_link_up == 0
          for: 5m
          labels:
            severity: warning
          annotations:
            summary: A capture interface is down.
            description: '{{ $labels.source }} on {{ $labels.instance }} is down or gone, so nothing on it is measured.'
            runbook_url: docs/runbooks.md#rmonlinkdown
        - alert: RmonCaptureDrops
          expr: source:rmon_capture_dropped_frames:ratio_rate5m > 0.01
          for: 10m
          labels:
            severity: warning
          annotations:
            summary: A probe is losing frames.
            description: Capture loses {{ $value | humanizePercentage }} of the frames of {{ $labels.source }} on {{ $labels.instance }}.
            runbook_url: docs/runbooks.md#rmoncapturedrops
        - alert: RmonLossyMirror
          expr: |
            source:rmon_tcp_unseen_bytes:ratio_rate5m > 0.01
            unless source:rmon_capture_dropped_frames:ratio_rate5m > 0.001
          for: 15m
          labels:
            severity: warning
          annotations:
            summary: Traffic is lost before it reaches a probe.
            description: '{{ $value | humanizePercentage }} of the bytes were acknowledged, but never reached {{ $labels.source }} on {{ $labels.instance }}.'
            runbook_url: docs/runbooks.md#rmonlossymirror
        - alert: RmonTableFull
          expr: |
            rate(rmon_table_evictions_total{table!~"capture_buffer_bytes|.+_series"}[5m]) + rate(rmon_table_refusals_total[5m]) > 0
            and rmon_table_size >= 0.9 * rmon_table_capacity
          for: 15m
          labels:
            severity: info
          annotations:
            summary: A table is full.
            description: The table {{ $labels.table }} on {{ $labels.instance }} loses {{ $value | humanize }} entries a second.
            runbook_url: docs/runbooks.md#rmontablefull
        - alert: RmonConfigReloadFailed
          expr: rmon_config_last_reload_successful == 0
          for: 10m
          labels:
            severity: warning
          annotations:
            summary: A probe refused its new configuration.
            description: '{{ $labels.instance }} still runs on its earlier configuration.'
            runbook_url: docs/runbooks.md#rmonconfigreloadfailed
        - alert: RmonNotificationsFailing
          expr: |
            sum without (receiver, outcome) (increase(rmon_snmp_notifications_total{outcome!="sent"}[15m])) > 0
            or sum without (alertmanager, result) (increase(rmon_alertmanager_requests_total{result="failure"}[5m])) > 0
          for: 10m
          labels:
            severity: warning
          annotations:
            summary: A probe cannot deliver its traps or alerts.
            description: A trap receiver or Alertmanager does not take what {{ $labels.instance }} sends.
            runbook_url: docs/runbooks.md#rmonnotificationsfailing
    - name: rmon-exporter.network
      rules:
        - alert: RmonHighUtilisation
          expr: direction:rmon_link_utilisation:ratio_rate5m > 0.8
          for: 15m
          labels:
            severity: warning
          annotations:
            summary: A link is nearly full.
            description: '{{ $labels.source }} on {{ $labels.instance }} is {{ $value | humanizePercentage }} full in the direction {{ $labels.direction }}.'
            runbook_url: docs/runbooks.md#rmonhighutilisation
        - alert: RmonBroadcastStorm
          expr: |
            source:rmon_link_broadcast_frames:rate5m > 100
            and source:rmon_link_broadcast_frames:rate5m > 0.2 * source:rmon_link_frames:rate5m
          for: 2m
          labels:
            severity: warning
          annotations:
            summary: Broadcasts flood a link.
            description: '{{ $labels.source }} on {{ $labels.instance }} carries {{ $value | humanize }} broadcasts a second.'
            runbook_url: docs/runbooks.md#rmonbroadcaststorm
    - name: rmon-exporter.applications
      rules:
        - alert: RmonSlowServer
          expr: |
            cause:rmon_slow_transactions:ratio_rate5m{cause="server"} > 0.05
            and round(increase(rmon_slow_transactions_total[5m])) >= 10
          for: 10m
          labels:
            severity: warning
            class: '{{ $labels.application }}'
          annotations:
            summary: Servers are slow to answer.
            description: '{{ $value | humanizePercentage }} of the {{ $labels.application }} transactions seen at {{ $labels.source }} on {{ $labels.instance }} are slow because of the server.'
            servers: '{{ range $rank, $_ := printf "topk(3, server:rmon_slow_transactions:rate5m{job=%q, instance=%q, source=%q, application=%q, cause=%q})" $labels.job $labels.instance $labels.source $labels.application $labels.cause | query -}} {{ if $rank }}, {{ end }}{{ .Labels.server }}{{ with .Labels.name }} ({{ . }}){{ end }}{{ end }}'
            runbook_url: docs/runbooks.md#rmonslowserver
        - alert: RmonSlowDependency
          expr: |
            cause:rmon_slow_transactions:ratio_rate5m{cause="dependency"} > 0.05
            and round(increase(rmon_slow_transactions_total[5m])) >= 10
          for: 10m
          labels:
            severity: warning
            class: '{{ $labels.application }}'
          annotations:
            summary: Servers are kept waiting by a service that they call.
            description: '{{ $value | humanizePercentage }} of the {{ $labels.application }} transactions seen at {{ $labels.source }} on {{ $labels.instance }} are slow because the server waits for another service.'
            servers: '{{ range $rank, $_ := printf "topk(3, server:rmon_slow_transactions:rate5m{job=%q, instance=%q, source=%q, application=%q, cause=%q})" $labels.job $labels.instance $labels.source $labels.application $labels.cause | query -}} {{ if $rank }}, {{ end }}{{ .Labels.server }}{{ with .Labels.name }} ({{ . }}){{ end }}{{ end }}'
            runbook_url: docs/runbooks.md#rmonslowdependency
        - alert: RmonSlowNetwork
          expr: |
            cause:rmon_slow_transactions:ratio_rate5m{cause="network"} > 0.05
            and round(increase(rmon_slow_transactions_total[5m])) >= 10
          for: 10m
          labels:
            severity: warning
            class: '{{ $labels.application }}'
          annotations:
            summary: The network delays transactions.
            description: '{{ $value | humanizePercentage }} of the {{ $labels.application }} transactions seen at {{ $labels.source }} on {{ $labels.instance }} are slow because of the network.'
            servers: '{{ range $rank, $_ := printf "topk(3, server:rmon_slow_transactions:rate5m{job=%q, instance=%q, source=%q, application=%q, cause=%q})" $labels.job $labels.instance $labels.source $labels.application $labels.cause | query -}} {{ if $rank }}, {{ end }}{{ .Labels.server }}{{ with .Labels.name }} ({{ . }}){{ end }}{{ end }}'
            runbook_url: docs/runbooks.md#rmonslownetwork
        - alert: RmonSlowClient
          expr: |
            cause:rmon_slow_transactions:ratio_rate5m{cause="client"} > 0.05
            and round(increase(rmon_slow_transactions_total[5m])) >= 10
          for: 10m
          labels:
            severity: info
            class: '{{ $labels.application }}'
          annotations:
            summary: Clients are slow to send or to read.
            description: '{{ $value | humanizePercentage }} of the {{ $labels.application }} transactions seen at {{ $labels.source }} on {{ $labels.instance }} are slow because of the client.'
            clients: '{{ range $rank, $_ := printf "topk(3, client:rmon_slow_transactions:rate5m{job=%q, instance=%q, source=%q, application=%q, cause=%q})" $labels.job $labels.instance $labels.source $labels.application $labels.cause | query -}} {{ if $rank }}, {{ end }}{{ .Labels.client }}{{ with .Labels.name }} ({{ . }}){{ end }}{{ end }}'
            runbook_url: docs/runbooks.md#rmonslowclient
        - alert: RmonLowAvailability
          expr: |
            application:rmon_apm_availability:ratio_rate5m < 0.95
            and application:rmon_apm_transactions:rate5m > 0.1
          for: 10m
          labels:
            severity: warning
          annotations:
            summary: Transactions are failing.
            description: Only {{ $value | humanizePercentage }} of the {{ $labels.application }} transactions seen at {{ $labels.source }} on {{ $labels.instance }} succeed.
            servers: '{{ range $rank, $_ := printf "topk(3, server:rmon_failed_transactions:rate5m{job=%q, instance=%q, source=%q, application=%q})" $labels.job $labels.instance $labels.source $labels.application | query -}} {{ if $rank }}, {{ end }}{{ .Labels.server }}{{ with .Labels.name }} ({{ . }}){{ end }}{{ end }}'
            runbook_url: docs/runbooks.md#rmonlowavailability
        - alert: RmonServiceLevelMissed
          expr: round(increase(rmon_rtm_failed_intervals_total[15m])) >= 5
          labels:
            severity: info
          annotations:
            summary: A class keeps missing its service level.
            description: '{{ $labels.class }}, seen at {{ $labels.source }} on {{ $labels.instance }}, missed it in {{ $value }} of the last 15 minutes.'
            runbook_url: docs/runbooks.md#rmonservicelevelmissed
