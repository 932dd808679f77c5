# docker compose -f config/compose.yml up --build, then open http://127.0.0.1:3000/
# Put RMON_ARGS=--demo in front for generated traffic, or RMON_ARGS='-i eth1' for another interface.
#
# The probe needs the host's network to see its packets. The others join it there, on loopback only.
name: rmon

x-service: &service
  network_mode: host
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']

services:
  rmon-exporter:
    <<: *service
    build: ..
    command: >-
      --config.file=/etc/rmon-exporter/rmon-exporter.yml
      --web.listen-address=127.0.0.1:13273
      --web.allowed-host=localhost
      ${RMON_ARGS:-}
    cap_add: [NET_RAW]
    read_only: true
    volumes:
      # The whole folder, because a mounted file goes stale when an editor replaces it.
      - .:/etc/rmon-exporter:ro
      - rmon-exporter:/var/lib/rmon-exporter

  prometheus:
    <<: *service
    image: prom/prometheus:v3.5.0
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --web.listen-address=127.0.0.1:9090
    volumes:
      - .:/etc/prometheus:ro
      - prometheus:/prometheus

  alertmanager:
    <<: *service
    image: prom/alertmanager:v0.28.1
    command:
      - --config.file=/etc/alertmanager/alertmanager.yml
      - --storage.path=/alertmanager
      - --web.listen-address=127.0.0.1:9093
      - --cluster.listen-address=
    volumes:
      - .:/etc/alertmanager:ro
      - alertmanager:/alertmanager

  grafana:
    <<: *service
    image: grafana/grafana:12.2.0
    environment:
      GF_SERVER_HTTP_ADDR: 127.0.0.1
      GF_AUTH_ANONYMOUS_ENABLED: 'true'
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/rmon-exporter/overview.json
    volumes:
      - ./grafana-datasource.yml:/etc/grafana/provisioning/datasources/rmon-exporter.yml:ro
      - ../dashboards/provisioning.yml:/etc/grafana/provisioning/dashboards/rmon-exporter.yml:ro
      - ../dashboards:/etc/grafana/rmon-exporter:ro
      - grafana:/var/lib/grafana

volumes:
  rmon-exporter:
  prometheus:
  alertmanager:
  grafana:
