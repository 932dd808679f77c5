import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Router } from 'express';
import { LinkType } from '../capture/frame';
import { Channels } from '../tables/rmon/channels';
import type { ProbeContext } from '../tables/table';
import { pcapChunks } from './pcap-chunks';
import { reply } from './reply';

/** A slow reader keeps its frames in memory, even once the buffer has dropped them. */
const MAX_DOWNLOADS = 4;
const STALLED_AFTER_MS = 30_000;

function describeAll({ buffers, channels }: Channels): object[] {
  return buffers.all.map((buffer) => {
    const channel = channels.get(buffer.settings.channel);
    return {
      index: buffer.index,
      channel: buffer.settings.channel,
      source: channel?.source.name ?? null,
      description: channel?.settings.description ?? '',
      frames: buffer.length,
      bytes: buffer.size,
      max_bytes: buffer.capacity,
      full: buffer.isFull,
    };
  });
}

/** Lists the capture buffers and serves each as a pcap file. Mount it at /api/v1. */
export function captureBufferRouter(probe: ProbeContext): Router {
  const router = Router();
  const channels = probe.shared(Channels);
  let downloads = 0;

  router.get('/capture-buffers', (_, response) => {
    response.json({ enabled: channels.allowsBuffers, buffers: describeAll(channels) });
  });

  router.get('/capture-buffers/:index.pcap', async ({ params, query }, response) => {
    if (!channels.allowsBuffers)
      return reply(response, 403, 'Capture buffers need rmon.capture_buffers.enabled: true.');
    const buffer = /^\d+$/.test(params.index) ? channels.buffers.get(Number(params.index)) : undefined;
    if (!buffer) return reply(response, 404, 'No capture buffer has that index.');
    if (downloads >= MAX_DOWNLOADS)
      return reply(response, 503, `${MAX_DOWNLOADS} downloads are running already.`);

    const frames = buffer.snapshot();
    const linkTypes = [...new Set(frames.map(({ linkType }) => linkType))];
    const linkType =
      query.link_type === undefined ? (linkTypes[0] ?? LinkType.Ethernet) : Number(query.link_type);
    if (query.link_type === undefined ? linkTypes.length > 1 : !linkTypes.includes(linkType)) {
      return reply(
        response,
        400,
        `A pcap file has one link type. Set link_type to one of: ${linkTypes.join(', ')}.`,
      );
    }
    response.attachment(`buffer-${buffer.index}.pcap`).set('Cache-Control', 'no-store');
    response.type('application/vnd.tcpdump.pcap').setTimeout(STALLED_AFTER_MS, () => response.destroy());
    const chosen = frames.filter((frame) => frame.linkType === linkType);
    downloads++;
    // The only failure is a client that has gone.
    await pipeline(Readable.from(pcapChunks(chosen, linkType), { objectMode: false }), response).catch(
      () => {},
    );
    downloads--;
  });

  return router;
}
