apiVersion: apps/v1
kind: DaemonSet
metadata:
  name: rmon-exporter
  labels:
    app.kubernetes.io/name: rmon-exporter
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: rmon-exporter
  template:
    metadata:
      labels:
        app.kubernetes.io/name: rmon-exporter
    spec:
      hostNetwork: true
      dnsPolicy: ClusterFirstWithHostNet
      automountServiceAccountToken: false
      nodeSelector:
        kubernetes.io/os: linux
      tolerations:
        - operator: Exists
      containers:
        - name: rmon-exporter
          image: rmon-exporter
          # Setting "command" would skip the entry point, and with it the capability.
          args:
            - --config.file=/etc/rmon-exporter/rmon-exporter.yml
            - --web.listen-address=:13273
            - --log.format=json
          ports:
            - name: metrics
              containerPort: 13273
          readinessProbe:
            httpGet: { path: /-/ready, port: metrics }
            timeoutSeconds: 5
          livenessProbe:
            httpGet: { path: /-/healthy, port: metrics }
            timeoutSeconds: 5
            failureThreshold: 6
          # No CPU limit: a throttled probe drops frames.
          resources:
            requests: { cpu: 100m, memory: 192Mi }
            limits: { memory: 1Gi }
          securityContext:
            runAsNonRoot: true
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
              add: [NET_RAW]
            seccompProfile:
              type: RuntimeDefault
          volumeMounts:
            - name: config
              mountPath: /etc/rmon-exporter
              readOnly: true
      volumes:
        - name: config
          configMap:
            name: rmon-exporter
