import { FAULT_NAMES } from '../../decode/layer';
import type { Source } from '../../engine/source';
import { type Family, familyGroup } from '../family';

const { counter, gauge } = familyGroup<Source>('capture');

export const captureFamilies: readonly Family<Source>[] = [
  gauge({
    name: 'rmon_capture_info',
    help: 'Always 1. Gives the backend that reads the source, and its number in SNMP.',
    mib: ['ifIndex'],
    labels: ['backend', 'index'],
    collect: ({ status, index }, emit) => emit(1, [status.backend, String(index)]),
  }),
  counter({
    name: 'rmon_capture_dropped_frames_total',
    help: 'Frames lost before the probe could read them. Absent with the cap backend, which cannot know.',
    mib: ['etherStatsDropEvents'],
    collect: ({ status }, emit) => status.droppedFrames !== undefined && emit(status.droppedFrames),
  }),
  counter({
    name: 'rmon_capture_undecoded_frames_total',
    help: 'Frames that count on the link but could not be decoded down to their transport.',
    labels: ['reason'],
    collect: ({ meterCounts }, emit) =>
      FAULT_NAMES.forEach((reason, fault) => emit(meterCounts.undecodedFrames[fault], [reason])),
  }),
  counter({
    name: 'rmon_capture_duplicate_frames_total',
    help: 'Second copies of a packet, as mirror ports make. They count as traffic, and for nothing else.',
    collect: ({ meterCounts }, emit) => emit(meterCounts.duplicateFrames),
  }),
  counter({
    name: 'rmon_capture_repeated_frames_total',
    help: 'Frames whose packet another interface of the host had already shown. They count on the link only.',
    collect: ({ meterCounts }, emit) => emit(meterCounts.repeatedFrames),
  }),
  counter({
    name: 'rmon_capture_repeated_bytes_total',
    help: 'The octets of the repeated frames. The rest of the link is what protocols and VLANs add up to.',
    collect: ({ meterCounts }, emit) => emit(meterCounts.repeatedOctets),
  }),
  counter({
    name: 'rmon_capture_clock_steps_total',
    help: 'Times that timestamps went back by over 10 seconds, or forward by over 25 hours.',
    collect: ({ meterCounts }, emit) => emit(meterCounts.clockSteps),
  }),
  counter({
    name: 'rmon_capture_worker_restarts_total',
    help: 'Worker threads of an interface that died and were replaced. Frames in between are not counted.',
    collect: ({ kind, workerRestarts }, emit) => kind === 'interface' && emit(workerRestarts),
  }),
  counter({
    name: 'rmon_flows_total',
    help: 'Flows that have been opened.',
    collect: ({ meterCounts }, emit) => emit(meterCounts.flows),
  }),
  counter({
    name: 'rmon_protocol_anomalies_total',
    help: 'Messages that a protocol parser could not use.',
    labels: ['application', 'reason'],
    collect: ({ meterCounts }, emit) => {
      for (const { application, reason, count } of meterCounts.anomalies) emit(count, [application, reason]);
    },
  }),
];
