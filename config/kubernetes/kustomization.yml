# kubectl apply -k config/kubernetes
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: rmon-exporter

resources:
  - namespace.yml
  - daemon-set.yml
  # These two need the Prometheus Operator.
  - pod-monitor.yml
  - prometheus-rule.yml

# Build the Dockerfile, push it, and name it here.
images:
  - name: rmon-exporter
    newName: registry.example.com/rmon-exporter
    newTag: latest

# The generated name changes with the content, so an edit replaces the pods.
configMapGenerator:
  - name: rmon-exporter
    files:
      - rmon-exporter.yml

# What your Prometheus selects monitors and rules by. With kube-prometheus-stack, it is the Helm release.
labels:
  - pairs:
      release: kube-prometheus-stack
