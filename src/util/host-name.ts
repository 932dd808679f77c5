const NO_NAME = /^[\d.]*$|[:[]/;

/** Whether a Host header or a TLS server name, in lower case, is a name: not empty, and no IP address. */
export function isHostName(host: string): boolean {
  return !NO_NAME.test(host);
}
