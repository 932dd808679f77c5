import { Decoder, readHeaders } from '../../src/decode/decoder';
import { FAULT_NAMES } from '../../src/decode/layer';
import { Packet } from '../../src/decode/packet';
import { vlanOf } from '../../src/decode/tags';
import { feed, type Packets } from '../../src/synthetic';

/** What the decoder alone makes of some packets. */
export function decoded(packets: Packets, maxFragmentBytes = 1 << 20) {
  const abandoned: { frames: number; octets: number }[] = [];
  const decoder = new Decoder(maxFragmentBytes, ({ frames, octets }) => abandoned.push({ frames, octets }));
  const packet = new Packet();
  const summarise = () => ({
    octets: packet.octets,
    frames: packet.frames,
    vlan: vlanOf(packet.tags),
    direction: packet.direction,
    ip: packet.ipVersion ? `${packet.source} > ${packet.destination}` : undefined,
    transport: packet.transport
      ? {
          protocol: packet.ipProtocol,
          ports: [packet.sourcePort, packet.destinationPort],
          length: packet.payloadLength,
          payload: packet.bytes.toString('latin1', packet.payloadStart, packet.payloadEnd),
        }
      : undefined,
  });
  const results: ReturnType<typeof summarise>[] = [];
  feed(packets, {
    frame: (frame) => {
      readHeaders(frame, packet);
      if (decoder.finish(packet)) results.push(summarise());
    },
  });
  const counts = FAULT_NAMES.map((name, index) => [name, decoder.faults[index]] as const);
  const faults = Object.fromEntries(counts.filter(([, count]) => count > 0));
  return { results, faults, abandoned, decoder };
}
