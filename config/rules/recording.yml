# Each rule keeps the labels of its target, so it works for one probe or a fleet. alerts.yml needs this file.
groups:
  - name: rmon-exporter.rules
    rules:
      - record: source:rmon_link_frames:rate5m
        expr: sum without (direction) (rate(rmon_link_frames_total[5m]))
      - record: source:rmon_link_bytes:rate5m
        expr: sum without (direction) (rate(rmon_link_bytes_total[5m]))
      - record: source:rmon_link_broadcast_frames:rate5m
        expr: sum without (direction) (rate(rmon_link_broadcast_frames_total[5m]))
      # A frame also takes 20 octets of preamble and gap.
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
      # Services past delay_series.services have their slow transactions under "other".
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
      # Classic buckets, or else native ones. The comparison drops the NaN of an idle histogram.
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
      # The rate of what has no series of its own. rate() of "other" itself jumps when an evicted series joins it.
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
      # On `any`, the link counts a packet on each interface that it crosses, and the other families count it once.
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
      # Pushed data keeps an address's old name beside its new one for some minutes, and a join needs just one.
      - record: host:rmon_host_info:one_name
        expr: topk by (job, instance, source, host) (1, rmon_host_info)
      # For the alerts' annotations. The label `name` is there only if the address has one.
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
