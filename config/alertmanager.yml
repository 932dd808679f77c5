# alertmanager --config.file config/alertmanager.yml
route:
  receiver: webhook
  group_by: [alertname, instance]
  group_wait: 30s
  group_interval: 5m

receivers:
  # Replace this with your mail, chat or paging service.
  - name: webhook
    webhook_configs:
      - url: http://127.0.0.1:5001/
        send_resolved: true

inhibit_rules:
  # A probe that misses packets takes the answers that it missed for timeouts.
  - source_matchers: ['alertname =~ "RmonCaptureDrops|RmonLossyMirror"']
    target_matchers: ['alertname = "RmonLowAvailability"']
    equal: [instance, source]
  - source_matchers: ['alertname =~ "RmonSlowServer|RmonSlowDependency|RmonSlowNetwork"']
    target_matchers: ['alertname = "RmonServiceLevelMissed"']
    equal: [instance, source, class]
