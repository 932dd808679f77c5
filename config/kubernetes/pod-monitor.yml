apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: rmon-exporter
spec:
  # The job is then "rmon-exporter". By the word "rmon", RmonProbeDown knows a probe that never started.
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels:
      app.kubernetes.io/name: rmon-exporter
  podMetricsEndpoints:
    - port: metrics
      interval: 15s
      relabelings:
        # Series go by the node, and so carry on when its pod is replaced.
        - action: replace
          sourceLabels: [__meta_kubernetes_pod_node_name]
          targetLabel: instance
        - action: labeldrop
          regex: pod
