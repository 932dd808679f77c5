# For /etc/grafana/provisioning/dashboards/. Copy the JSON files to the path below.
apiVersion: 1
providers:
  - name: rmon-exporter
    folder: RMON
    type: file
    options:
      path: /etc/grafana/rmon-exporter
