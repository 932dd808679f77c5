# promtool test rules config/tests/*.yml
rule_files: [../rules/recording.yml]
tests:
  # Of 300 a second, "stays" has 100, "leaves" 50 and "other" 150. After 20 minutes "leaves" is evicted,
  # and its 60,000 move to "other".
  - name: the remainder does not jump when a series is evicted
    interval: 15s
    input_series:
      - { series: 'rmon_ip_bytes_total{source="eth0", network="ipv4"}', values: &all 0+4500x160 }
      - { series: 'rmon_link_bytes_total{source="eth0", direction="in"}', values: *all }
      - { series: 'rmon_apm_transactions_total{source="eth0", application="http"}', values: *all }
      - { series: 'rmon_host_sent_bytes_total{source="eth0", host="stays"}', values: &stays 0+1500x160 }
      - { series: 'rmon_host_sent_bytes_total{source="eth0", host="leaves"}', values: &leaves 0+750x80 stale }
      - {
          series: 'rmon_host_sent_bytes_total{source="eth0", host="other"}',
          values: &other 0+2250x80 243000+3000x79,
        }
      - { series: 'rmon_host_received_bytes_total{source="eth0", host="stays"}', values: *stays }
      - { series: 'rmon_host_received_bytes_total{source="eth0", host="leaves"}', values: *leaves }
      - { series: 'rmon_host_received_bytes_total{source="eth0", host="other"}', values: *other }
      - {
          series: 'rmon_conversation_bytes_total{source="eth0", sender="stays", receiver="stays"}',
          values: *stays,
        }
      - {
          series: 'rmon_conversation_bytes_total{source="eth0", sender="leaves", receiver="leaves"}',
          values: *leaves,
        }
      - {
          series: 'rmon_conversation_bytes_total{source="eth0", sender="other", receiver="other"}',
          values: *other,
        }
      - { series: 'rmon_subnet_sent_bytes_total{source="eth0", subnet="stays"}', values: *stays }
      - { series: 'rmon_subnet_sent_bytes_total{source="eth0", subnet="leaves"}', values: *leaves }
      - { series: 'rmon_subnet_sent_bytes_total{source="eth0", subnet="other"}', values: *other }
      - { series: 'rmon_subnet_received_bytes_total{source="eth0", subnet="stays"}', values: *stays }
      - { series: 'rmon_subnet_received_bytes_total{source="eth0", subnet="leaves"}', values: *leaves }
      - { series: 'rmon_subnet_received_bytes_total{source="eth0", subnet="other"}', values: *other }
      - {
          series: 'rmon_subnet_pair_bytes_total{source="eth0", sender="stays", receiver="stays"}',
          values: *stays,
        }
      - {
          series: 'rmon_subnet_pair_bytes_total{source="eth0", sender="leaves", receiver="leaves"}',
          values: *leaves,
        }
      - {
          series: 'rmon_subnet_pair_bytes_total{source="eth0", sender="other", receiver="other"}',
          values: *other,
        }
      - {
          series: 'rmon_protocol_bytes_total{source="eth0", network="stays", transport="stays", application="stays"}',
          values: *stays,
        }
      - {
          series: 'rmon_protocol_bytes_total{source="eth0", network="leaves", transport="leaves", application="leaves"}',
          values: *leaves,
        }
      - {
          series: 'rmon_protocol_bytes_total{source="eth0", network="other", transport="other", application="other"}',
          values: *other,
        }
      - { series: 'rmon_vlan_bytes_total{source="eth0", vlan="stays"}', values: *stays }
      - { series: 'rmon_vlan_bytes_total{source="eth0", vlan="leaves"}', values: *leaves }
      - { series: 'rmon_vlan_bytes_total{source="eth0", vlan="other"}', values: *other }
      - {
          series: 'rmon_server_transactions_total{source="eth0", application="stays", server="stays"}',
          values: *stays,
        }
      - {
          series: 'rmon_server_transactions_total{source="eth0", application="leaves", server="leaves"}',
          values: *leaves,
        }
      - {
          series: 'rmon_server_transactions_total{source="eth0", application="other", server="other"}',
          values: *other,
        }
    promql_expr_test:
      # More than the whole link.
      - expr: round(sum by (source) (rate(rmon_host_sent_bytes_total{host="other"}[5m])), 100)
        eval_time: 23m
        exp_samples: [{ labels: '{source="eth0"}', value: 400 }]
      - expr: round(source:rmon_host_sent_bytes_other:rate5m)
        eval_time: 19m
        exp_samples: [{ labels: '{source="eth0"}', value: 150 }]
      - expr: round(source:rmon_host_sent_bytes_other:rate5m)
        eval_time: 30m
        exp_samples: [{ labels: '{source="eth0"}', value: 200 }]
      # Two minutes at 150 and three at 200.
      - expr: round(source:rmon_host_sent_bytes_other:rate5m, 10)
        eval_time: 23m
        exp_samples: &midway [{ labels: '{source="eth0"}', value: 180 }]
      - expr: round(source:rmon_host_received_bytes_other:rate5m, 10)
        eval_time: 23m
        exp_samples: *midway
      - expr: round(source:rmon_conversation_bytes_other:rate5m, 10)
        eval_time: 23m
        exp_samples: *midway
      - expr: round(source:rmon_subnet_sent_bytes_other:rate5m, 10)
        eval_time: 23m
        exp_samples: *midway
      - expr: round(source:rmon_subnet_received_bytes_other:rate5m, 10)
        eval_time: 23m
        exp_samples: *midway
      - expr: round(source:rmon_subnet_pair_bytes_other:rate5m, 10)
        eval_time: 23m
        exp_samples: *midway
      - expr: round(source:rmon_protocol_bytes_other:rate5m, 10)
        eval_time: 23m
        exp_samples: *midway
      - expr: round(source:rmon_vlan_bytes_other:rate5m, 10)
        eval_time: 23m
        exp_samples: *midway
      - expr: round(source:rmon_server_transactions_other:rate5m, 10)
        eval_time: 23m
        exp_samples: *midway
      - expr: round(source:rmon_ip_bytes:rate5m)
        eval_time: 23m
        exp_samples: [{ labels: '{source="eth0"}', value: 300 }]
      - expr: round(source:rmon_apm_transactions:rate5m)
        eval_time: 23m
        exp_samples: [{ labels: '{source="eth0"}', value: 300 }]

  - name: with a budget of 0, everything is the remainder
    interval: 1m
    input_series:
      - { series: 'rmon_ip_bytes_total{source="eth0", network="ipv4"}', values: 0+6000x10 }
      - { series: 'rmon_host_sent_bytes_total{source="eth0", host="other"}', values: 0+6000x10 }
    promql_expr_test:
      - expr: round(source:rmon_host_sent_bytes_other:rate5m)
        eval_time: 10m
        exp_samples: [{ labels: '{source="eth0"}', value: 100 }]

  - name: packets that a host shows on several interfaces are no remainder
    interval: 1m
    input_series:
      - { series: 'rmon_link_bytes_total{source="any", direction="in"}', values: 0+18000x10 }
      - { series: 'rmon_capture_repeated_bytes_total{source="any"}', values: 0+12000x10 }
      - { series: 'rmon_protocol_bytes_total{source="any", network="ipv4"}', values: 0+5400x10 }
    promql_expr_test:
      - expr: round(source:rmon_protocol_bytes_other:rate5m)
        eval_time: 10m
        exp_samples: [{ labels: '{source="any"}', value: 10 }]
      - expr: round(source:rmon_link_bytes_unrepeated:rate5m)
        eval_time: 10m
        exp_samples: [{ labels: '{source="any"}', value: 100 }]
