# yaml-language-server: $schema=../config.schema.json

# Each pod captures on the interface of its node's default route. ../rmon-exporter.yml shows more keys.
capture:
  # A node has no need of frames that are addressed to others.
  promiscuous: false
