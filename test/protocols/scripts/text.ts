import { sdp, sipRequest, sipResponse } from '../../../src/synthetic/messages/voice';
import { client, scriptsOf, server } from './script';
import { encryptedTurn, HANDSHAKE } from './tls';

const exchange = (command: string, time: number, reply: string) => [
  client(5, `${command}\r\n`),
  server(time, `${reply}\r\n`),
];

export const SMTP = scriptsOf('smtp', 25, [
  {
    name: 'authentication, a pipeline and DATA',
    steps: [
      server(1, '220-mail.example.com ESMTP\r\n220 ready\r\n'),
      ...exchange('EHLO client', 3, '250-hello\r\n250 PIPELINING'),
      ...exchange('AUTH LOGIN', 4, '334 VXNlcm5hbWU6'),
      ...exchange('QUIT', 5, '235 accepted'),
      client(5, 'MAIL FROM:<a@example.com>\r\nRCPT TO:<b@example.com>\r\ndata\r\n'),
      server(6, '250 ok\r\n'),
      server(1, '451 later\r\n'),
      server(1, '354 go on\r\n'),
      client(5, 'Subject: hello\r\n\r\nQUIT\r\n..\r\n'),
      client(2, 'Bye.\r\n.\r\n'),
      server(40, '250 queued\r\n'),
      client(5, 'QUIT\r\n'),
    ],
    expected: [
      'EHLO success 3',
      'AUTH success 4',
      'AUTH success 5',
      'MAIL success 6',
      'RCPT server_error 7',
      'DATA success 8',
      'message success 40/42',
      'QUIT abandoned',
    ],
  },
  {
    name: 'BDAT, after a greeting that names no protocol',
    steps: [
      server(1, '220 welcome\r\n'),
      ...exchange('EHLO client', 3, '250 CHUNKING'),
      client(5, 'BDAT 12 LAST\r\nQUIT\r\n'),
      client(2, 'NOOP\r\n'),
      server(9, '250 queued\r\n'),
      server(1000, '421 idle for too long\r\n'),
    ],
    expected: ['EHLO success 3', 'BDAT success 9/11'],
  },
  {
    name: 'STARTTLS',
    steps: [
      server(1, '220 ESMTP\r\n'),
      ...exchange('STARTTLS', 2, '220 go on'),
      ...HANDSHAKE,
      ...encryptedTurn(10),
    ],
    expected: ['STARTTLS success 2', 'success 10'],
    handshakes: [7],
  },
]);

export const FTP = scriptsOf('ftp', 21, [
  {
    name: 'replies of several lines, and a transfer',
    steps: [
      server(1, '220 FTP server\r\n'),
      ...exchange('USER anonymous', 3, '230-Welcome\r\n free text\r\n550 is no reply here\r\n230 done'),
      ...exchange('RETR file', 4, '150 opening'),
      server(60, '226 done\r\n'),
      ...exchange('DELE file', 5, '550 denied'),
      ...exchange('SITE CHMOD', 6, '200 ok'),
    ],
    expected: ['USER success 3', 'RETR success 64', 'DELE server_error 5', 'other success 6'],
  },
  {
    name: 'AUTH TLS',
    steps: [
      server(1, '220 (vsFTPd)\r\n'),
      ...exchange('AUTH TLS', 2, '234 go on'),
      ...HANDSHAKE,
      ...encryptedTurn(7),
    ],
    expected: ['AUTH success 2', 'success 7'],
    handshakes: [7],
  },
]);

export const call = (method: string, sequence = 1) => ({
  callId: 'c1',
  caller: '10.0.0.1',
  method,
  sequence,
});

export const SIP = scriptsOf('sip', 5060, [
  {
    name: 'a call over TCP that the callee ends',
    steps: [
      client(0, sipRequest(call('INVITE'), sdp('10.0.0.1', 4000))),
      server(1, sipResponse(call('INVITE'), '100 Trying')),
      server(20, sipResponse(call('INVITE'), '180 Ringing')),
      server(4000, sipResponse(call('INVITE'), '200 OK', sdp('10.0.1.1', 5000))),
      client(2, sipRequest(call('ACK')), '\r\n\r\n', sipRequest(call('INFO', 2))),
      server(8, '\r\n', sipResponse(call('INFO', 2), '503 Unavailable')),
      server(1000, sipRequest(call('BYE'))),
      client(9, sipResponse(call('BYE'), '200 OK')),
    ],
    expected: ['INVITE success 21', 'INFO server_error 8', 'BYE success 9'],
  },
]);
