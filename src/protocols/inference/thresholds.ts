// Every value by which traffic that cannot be read is judged. Each says what it decides and where it comes from.
// "Chosen" marks one that no specification gives; the tests of turns and of TLS hold it to its cases.
import { Time } from '../../util/time';

/** Whether a connection's turns are requests and responses. Sizes are octets of frames. */
export const enum Turn {
  /** A response that begins this soon, beyond the round trip, was caused by the request. Chosen: pushes seldom hit it. */
  QuickAnswer = 100 * Time.Millisecond,
  /** A pause this long is its sender's own. Chosen: longer than a first retransmission, which Linux sends after 200 ms. */
  LongPause = 500 * Time.Millisecond,
  /** A last word that is followed by a close this soon wanted no answer. Chosen: less than any client's timeout. */
  Farewell = 1 * Time.Second,
  /** What the server says this long after a doubtful request is no answer to it. Chosen: under most heartbeat periods. */
  LongestDoubt = 10 * Time.Second,
  /** Equal short messages that are this far apart are heartbeats. Protocols set their periods in whole seconds. */
  HeartbeatPeriod = 1 * Time.Second,
  /** A client that waited for the end of a response goes on within this time. Chosen: sooner than a person would. */
  Sequel = 1 * Time.Second,
  /** Heartbeats, acknowledgements and goodbyes are no longer. Chosen: the headers, and about 100 bytes. */
  ShortMessage = 180,
  /** Less than this after a pause is a heartbeat or an event, and more is a late body. Chosen. */
  SmallestBody = 400,
  /** A message that pauses more often is a stream. Chosen: a head, a body and a trailer make two pauses. */
  MostPauses = 2,
  /** So many answers show that requests get answers. One may have been to a login, after which nothing is answered. */
  ProvingAnswers = 2,
  /** So many turns in good order outweigh one that was not. Chosen. */
  Probation = 8,
}

/** Which end is the client, on a connection that was joined midway. All are chosen. */
export const enum Roles {
  /** Whoever speaks after this long has broken a silence, which servers seldom do. */
  Silence = 100 * Time.Millisecond,
  /** By how many silences the supposed server must lead before the roles are swapped. One may be a slow answer. */
  Swap = 2,
  /** By how many the client must lead before they are settled. */
  Settled = 8,
  /** Turns without any such lead, after which the ports are believed. */
  Turns = 32,
}

/** What a TLS record holds, by the size of its plain text. */
export const enum Records {
  /** Session tickets lie between these. Chosen: one that names a cached session, and one that holds certificates. */
  SmallestTicket = 40,
  LargestTicket = 2048,
  /** No more records in a row are taken for tickets. OpenSSL sends two by default. */
  MostTickets = 4,
  /** Tickets are due within this many times the server's time for its hello, and then the slack. Both are chosen. */
  TicketDelays = 1.5,
  TicketSlack = 20 * Time.Millisecond,
  /** A longer record is no SETTINGS frame. Chosen: twice the six settings of RFC 9113 §6.5.2, and a window update. */
  LargestSettings = 100,
  /** A client has no cause to open its window before it has had this much. Chosen: a sixteenth of the first window. */
  WorthWindowUpdate = 4096,
  /** A shorter request on a web port is a WebSocket message. Chosen: real HTTP/1 clients send longer headers. */
  SmallestHttpRequest = 64,
  /** A longer record of HTTP/2 is a request's body. Chosen: compressed headers are shorter. */
  SmallestRequestBody = 1024,
  /** A response goes on after a record this long. Servers cut long ones at 8 KiB, or at TLS's limit of 16 KiB. */
  FullRecord = 8000,
  /** Records that are this close were written in one go, and so are one message. Chosen. */
  Burst = 1 * Time.Millisecond,
}

/** Which response answers which request, where several are outstanding and their ids are encrypted. */
export const enum Pairing {
  /** The oldest of more requests is given up. RFC 9113 §6.5.2 advises allowing 100 streams, and nginx allows 128. */
  MostRequests = 256,
  /** A wait that was seen to be real vouches for others up to this many times as long. Chosen. */
  ProofMargin = 1.25,
  /** It does so for this many times its own length. Chosen. */
  ProofLife = 8,
  /** A request that was passed over can get a response that is left over for this long. Chosen. */
  PassedOver = 5 * Time.Second,
  /** One answer as late as this may be a notification. Two in a row are a slow server. */
  LateAnswer = 100 * Time.Millisecond,
}
