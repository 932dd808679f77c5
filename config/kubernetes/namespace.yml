apiVersion: v1
kind: Namespace
metadata:
  name: rmon-exporter
  labels:
    # The stricter levels forbid hostNetwork and NET_RAW.
    pod-security.kubernetes.io/enforce: privileged
