const ETHERNET_MSS = 1460;
/** Windows, in segments. The first is that of RFC 6928. */
const WINDOW = { first: 10, most: 320 };
/** Microseconds from one segment to the next, which makes 1 Gbit/s. */
const SEGMENT_GAP = 12;

/**
 * Sends a message as TCP does: a window each round trip, doubling as in slow start, with an ACK for every
 * second segment and for the last. The connection's cursor ends at the last ACK.
 */
function transfer(connection, from, message) {
  const pair = 2 * ETHERNET_MSS;
  const roundTrip = connection.rtt.client + connection.rtt.server;
  let [sent, roundStart] = [0, connection.now];
  for (let window = WINDOW.first; sent < message.length; window = Math.min(2 * window, WINDOW.most)) {
    for (let segments = 0; segments < window && sent < message.length; segments += 2, sent += pair) {
      connection.at(roundStart + segments * SEGMENT_GAP);
      connection.write(from, message.subarray(sent, sent + pair), { gap: SEGMENT_GAP });
      connection.acknowledged();
    }
    roundStart += Math.max(roundTrip, window * SEGMENT_GAP);
  }
  return connection;
}

module.exports = { ETHERNET_MSS, transfer };
