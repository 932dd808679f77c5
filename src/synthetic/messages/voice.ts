import { bytes, u16, u32 } from '../bytes';

/** 20 ms of G.711 µ-law silence. */
const SAMPLES = Buffer.alloc(160, 0xff);

export function rtpPacket(ssrc: number, sequence: number): Buffer {
  return bytes([0x80, 0, ...u16(sequence), ...u32(sequence * SAMPLES.length), ...u32(ssrc)], SAMPLES);
}

export function sdp(ipv4Address: string, port: number): string {
  const origin = `IN IP4 ${ipv4Address}`;
  return `v=0\r\no=- 1 1 ${origin}\r\ns=-\r\nc=${origin}\r\nt=0 0\r\nm=audio ${port} RTP/AVP 0\r\na=rtpmap:0 PCMU/8000\r\n`;
}

export interface SipTransaction {
  readonly callId: string;
  readonly caller: string;
  readonly method: string;
  readonly sequence: number;
}

const CALLEE = 'sip:support@example.com';

function sipMessage(startLine: string, transaction: SipTransaction, body: string): string {
  const { callId, caller, method, sequence } = transaction;
  return [
    startLine,
    `Via: SIP/2.0/UDP ${caller};branch=z9hG4bK${callId}${method}`,
    `From: <sip:phone@${caller}>;tag=1`,
    `To: <${CALLEE}>${startLine.startsWith('INVITE') ? '' : ';tag=2'}`,
    `Call-ID: ${callId}`,
    `CSeq: ${sequence} ${method}`,
    ...(body ? ['Content-Type: application/sdp'] : []),
    `Content-Length: ${body.length}`,
    '',
    body,
  ].join('\r\n');
}

export function sipRequest(transaction: SipTransaction, body: string = ''): string {
  return sipMessage(`${transaction.method} ${CALLEE} SIP/2.0`, transaction, body);
}

/** `status` is the code and its phrase, such as `180 Ringing`. */
export function sipResponse(transaction: SipTransaction, status: string, body: string = ''): string {
  return sipMessage(`SIP/2.0 ${status}`, transaction, body);
}
