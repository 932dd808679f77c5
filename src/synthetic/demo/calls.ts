import { rtpPacket, sdp, sipRequest, sipResponse } from '../messages/voice';
import { ms, seconds } from '../packet';
import { DEMO_SERVERS } from './plot';
import type { Activity, World } from './world';

const EXPEDITED_FORWARDING = 46;
const PACKET_INTERVAL = ms(20);

/** A phone at the branch calls a recorded announcement. */
function call(world: World): void {
  const { random, scenario } = world;
  const phone = world.user('branch');
  const ends = { ...phone, server: DEMO_SERVERS.voice };
  const [clientPort, port] = [2 * random.between(8192, 16_383), 2 * random.between(8192, 16_383)];
  const callId = random.bytes(8).toString('hex');
  const invite = { callId, caller: phone.client, method: 'INVITE', sequence: 1 };
  const bye = { ...invite, method: 'BYE', sequence: 2 };

  const signalling = scenario.udp({ ...ends, port: 5060, clientPort: 5060 });
  signalling.send(sipRequest(invite, sdp(phone.client, clientPort)));
  signalling.after(random.around(ms(40))).reply(sipResponse(invite, '180 Ringing'));
  signalling.after(ms(500)).reply(sipResponse(invite, '200 OK', sdp(ends.server, port)));
  signalling.after(phone.clientRtt).send(sipRequest({ ...invite, method: 'ACK' }));

  const media = scenario.udp({ ...ends, port, clientPort, dscp: EXPEDITED_FORWARDING });
  const [phoneSource, serverSource] = [random.uint32(), random.uint32()];
  const packets = random.between(seconds(4), seconds(7)) / PACKET_INTERVAL;
  for (let sequence = 1; sequence < packets; sequence++) {
    const due = signalling.after(PACKET_INTERVAL).now;
    const jitter = random.between(0, ms(phone.loss > 0 ? 15 : 1));
    media.at(due).reply(rtpPacket(serverSource, sequence));
    if (!random.chance(phone.loss)) media.at(due + jitter).send(rtpPacket(phoneSource, sequence));
  }
  signalling.after(PACKET_INTERVAL).send(sipRequest(bye));
  signalling.after(random.around(ms(3))).reply(sipResponse(bye, '200 OK'));
}

export const CALL_ACTIVITIES: readonly Activity[] = [{ perSecond: 0.1, start: call }];
