import { hostname } from 'node:os';
import { createSecureContext } from 'node:tls';
import { isDeepStrictEqual } from 'node:util';
import { readSmallFile } from '../../config/loader/read-text';
import type { AlertmanagerConfig } from '../../config/sections/alarms-alertmanager';
import { ConfigError, messageOf } from '../../util/errors';
import type { Logger } from '../../util/logger';
import { toMilliseconds } from '../../util/time';
import type { AlarmSet } from '../alarm-set';
import { annotationsOf } from '../alert-text';
import { type Alert, AlertmanagerPeer, type PeerSettings } from './alertmanager-peer';

const CLOSING_GRACE_MS = 1000;

/** Reads the certificates. Throws a ConfigError. */
export async function resolvePeers({
  urls,
  headers,
  tls,
  timeout,
  resend_interval,
}: AlertmanagerConfig): Promise<PeerSettings[]> {
  try {
    const [ca, cert, key] = await Promise.all(
      [tls.ca_file, tls.cert_file, tls.key_file].map(async (path) =>
        path ? readSmallFile(path) : undefined,
      ),
    );
    if (!cert !== !key) throw new Error('cert_file and key_file go together');
    if (cert) createSecureContext({ cert, key });
    const times = { timeoutMs: toMilliseconds(timeout), resendMs: toMilliseconds(resend_interval) };
    return urls.map((url) => ({ url: new URL(url), request: { headers, ca, cert, key }, ...times }));
  } catch (error) {
    throw new ConfigError(['alertmanager', 'tls'], messageOf(error));
  }
}

/** Shows each active alarm as an alert in every Alertmanager. Alerts run on real time, even from an old capture. */
export class AlertSender {
  peers: readonly AlertmanagerPeer[] = [];
  private config?: AlertmanagerConfig;
  private active = new Map<string, Alert>();
  private isStale = false;
  private readonly host = hostname();

  constructor(
    private readonly alarms: AlarmSet,
    private readonly log: Logger,
  ) {
    alarms.observers.push({ changed: () => this.updateSoon() });
  }

  configure(config: AlertmanagerConfig, wanted: readonly PeerSettings[]): void {
    const old = new Set(this.peers);
    const peers = new Map<string, AlertmanagerPeer>();
    for (const settings of wanted) {
      const fresh = new AlertmanagerPeer(settings, () => this.active, this.log);
      const peer = this.peers.find(({ name }) => name === fresh.name) ?? fresh;
      peer.settings = settings;
      peers.set(peer.name, peer);
      old.delete(peer);
    }
    for (const peer of old) void peer.close(CLOSING_GRACE_MS);
    this.peers = [...peers.values()];
    this.config = config;
    this.update();
    for (const peer of this.peers) peer.refresh();
  }

  async close(): Promise<void> {
    await Promise.all(this.peers.map((peer) => peer.close(CLOSING_GRACE_MS)));
  }

  /** Many alarms can change in one step of the clock, and one update covers them all. */
  private updateSoon(): void {
    if (!this.isStale) queueMicrotask(() => this.update());
    this.isStale = true;
  }

  private update(): void {
    this.isStale = false;
    const { config, active: before } = this;
    this.active = new Map();
    if (!config || this.peers.length === 0) return;
    const changes = new Map<string, Alert>();
    const now = new Date();
    for (const { status } of this.alarms.all) {
      if (!status.active) continue;
      const labels = {
        instance: this.host,
        ...config.labels,
        ...status.labels,
        alertname: status.name,
        alarm: status.name,
      };
      // To Alertmanager an empty label is an absent one.
      const key = JSON.stringify(
        Object.entries(labels)
          .filter(([, value]) => value !== '')
          .sort(),
      );
      const alert = {
        labels,
        annotations: annotationsOf(status),
        // Alertmanager refuses the whole request over a URL that only a browser would take.
        generatorURL: config.generator_url && new URL(config.generator_url).href,
        startsAt: before.get(key)?.startsAt ?? now,
      };
      this.active.set(key, alert);
      if (!isDeepStrictEqual(alert, before.get(key))) changes.set(key, alert);
    }
    const resolved = [...before].filter(([key]) => !this.active.has(key));
    for (const peer of this.peers) {
      for (const [key, alert] of resolved) peer.enqueue(key, { ...alert, endsAt: now });
      for (const [key, alert] of changes) peer.enqueue(key, alert);
    }
  }
}
