import type { Namespace } from './namespace';

/** GETs a loopback URL of this namespace or, with the peer `curl`, of another. */
export async function httpGet(url: string, namespace?: Namespace) {
  if (!namespace) {
    const response = await fetch(url);
    return { status: response.status, body: await response.text() };
  }
  const text = await namespace.output('curl', ['-sSg', '--noproxy', '*', '-w', '%{http_code}', url]);
  return { status: Number(text.slice(-3)), body: text.slice(0, -3) };
}
