/** Windows, in segments. The first is that of RFC 6928. */
const WINDOW = { first: 10, most: 320 };
/** Microseconds from one segment to the next, which makes 1 Gbit/s. */
const SEGMENT_GAP = 12;
/** So many duplicate ACKs make a sender retransmit (RFC 5681 §3.2). */
const DUPLICATE_ACKS = 3;

/**
 * Sends the rest of a window, whose first segment is lost. Each later one gets a duplicate ACK with a SACK block.
 * The cursor ends at the retransmission.
 */
function sendWithLoss(connection, from, data) {
  const { now: start, rtt, segmentSize } = connection;
  const receiver = from === 'client' ? 'server' : 'client';
  const hole = connection.next[from];
  // The loss is on the client's side of the probe, so an upload shows a hole and a download a second copy.
  connection.write(from, data, { gap: SEGMENT_GAP, [from === 'client' ? 'lose' : 'loseAfterProbe']: [0] });
  const lastSentAt = connection.now;
  for (let index = 1; index * segmentSize < data.length; index++) {
    const block = [hole + segmentSize, hole + Math.min((index + 1) * segmentSize, data.length)];
    connection.at(start + index * SEGMENT_GAP + rtt[receiver]);
    connection.segment(receiver, { acknowledgement: hole, sack: [block] });
  }
  const noticedAt = start + DUPLICATE_ACKS * SEGMENT_GAP + rtt.client + rtt.server;
  connection.at(Math.max(noticedAt, lastSentAt + SEGMENT_GAP)).retransmit(from, [0]);
}

/** Sends a window with an ACK for every second segment, but none yet for the last. True if a segment was lost. */
function sendWindow(connection, from, data, isLost) {
  const { now: start, segmentSize } = connection;
  for (let index = 0; index * segmentSize < data.length; index += 2) {
    const rest = data.subarray(index * segmentSize);
    if (index > 0) connection.acknowledged();
    connection.at(start + index * SEGMENT_GAP);
    if (rest.length > DUPLICATE_ACKS * segmentSize && (isLost() || isLost())) {
      sendWithLoss(connection, from, rest);
      return true;
    }
    connection.write(from, rest.subarray(0, 2 * segmentSize), { gap: SEGMENT_GAP });
  }
  return false;
}

/**
 * Sends a message as TCP does: a window each round trip, doubling as in slow start, and halving after a loss.
 * `isLost` is asked about each segment. The cursor ends at the last segment, whose ACK is left to the caller, as
 * it may ride on the answer.
 */
function transfer(connection, from, message, isLost) {
  const roundTrip = connection.rtt.client + connection.rtt.server;
  let [rest, window] = [message, WINDOW.first];
  for (;;) {
    const { now: start, segmentSize } = connection;
    const hadLoss = sendWindow(connection, from, rest.subarray(0, window * segmentSize), isLost);
    rest = rest.subarray(window * segmentSize);
    if (rest.length === 0) return connection;
    const nextStart = hadLoss
      ? connection.now + roundTrip
      : start + Math.max(roundTrip, window * SEGMENT_GAP);
    connection.acknowledged().at(nextStart);
    window = hadLoss ? 2 * Math.ceil(window / 4) : Math.min(2 * window, WINDOW.most);
  }
}

module.exports = { transfer };
