import { Session } from '../framework/session';

/** A copy of a session in which the two ends have changed roles. */
export function reversed(session: Session): Session {
  return Object.assign(Object.create(Session.prototype) as Session, session, {
    client: session.server,
    server: session.client,
    clientPort: session.serverPort,
    serverPort: session.clientPort,
    clientRoundTrip: session.serverRoundTrip,
    serverRoundTrip: session.clientRoundTrip,
  });
}
