# prometheus --config.file config/prometheus.yml
global:
  scrape_interval: 15s
  evaluation_interval: 15s

# Add your own alarms with: rmon-exporter rules --config.file FILE > config/rules/alarms.yml
rule_files:
  - rules/*.yml

alerting:
  alertmanagers:
    - static_configs:
        - targets: ['127.0.0.1:9093']

scrape_configs:
  - job_name: rmon
    static_configs:
      - targets: ['127.0.0.1:13273']
