# yaml-language-server: $schema=config.schema.json
#
# Every key is optional. To use an example, remove the "# " in front of it; "##" marks a remark.
# Check the file with "rmon-exporter check-config FILE", and load it with SIGHUP.

## Keeps the SNMP engine's identity and what managers set. Nothing is written while SNMP is off.
state_dir: /var/lib/rmon-exporter

## Without this, the interface of the default route. The first interface is source 1 in SNMP and alarms.
# capture:
#   interfaces: [eth1]
#   filter: not port 873

## A mirror port knows only its own speed. Utilisation needs that of the link it copies.
# links:
#   - { speed: 1Gbit/s }

## Names for the `subnet` label.
# subnets:
#   office: [10.10.0.0/24, '2001:db8:10::/64']
#   branch: 10.20.0.0/24

## Common protocols are recognised on any port. These give your own services their own `application` label.
# applications:
#   - { name: shop, addresses: [10.30.0.21], ports: [8080-8089] }
#   - { name: crm, tls_names: ['*.crm.example.com'] }

## What counts as slow, on the page and in the metrics and alerts, and the waits that are nobody's fault.
# overview:
#   slow_after: 300ms
# diagnosis:
#   floor_rate: 20Mbit/s
#   requested_waits:
#     - { path: /api/poll }

## Service levels. A class's own threshold is also its limit for slow.
# rtm:
#   delay_threshold: 500ms
#   service_level: 99.5
#   classes:
#     - { name: branch, clients: [10.20.0.0/24], delay_threshold: 2s }

## An alarm rises at one threshold and stays up until the other is reached.
alarms:
  - name: BroadcastFlood
    description: The link carries over 500 broadcasts a second.
    variable: etherStatsBroadcastPkts.1
    sample: rate
    interval: 10s
    rising: 500
    falling: 100
    labels: { severity: warning }

## Sends those alarms straight to Alertmanager. "rmon-exporter rules" makes Prometheus rules of them instead.
# alertmanager:
#   urls: [http://127.0.0.1:9093]

## The agent is off until it has an address. A community can also be '${VARIABLE}', or in a name_file.
# snmp:
#   listen: 127.0.0.1:1161
#   communities:
#     - { name: change-me, access: read }
#   receivers:
#     - { address: nms.example.com, community: change-me }

## Pushes the metrics to an OpenTelemetry collector too.
# otlp:
#   endpoint: http://127.0.0.1:4318
