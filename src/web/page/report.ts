import { createHash } from 'node:crypto';
import type { Views } from '../../overview';
import { reportOf } from '../../overview/report';
import { htmlDocument, readAsset, securityPolicy } from './document';

function hashOf(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

/** One file that needs no other, and can reach none. */
export async function renderReport(views: Views): Promise<string> {
  // HTML parsers turn CRLF into LF before they hash.
  const [script, styles] = (await Promise.all([readAsset('overview.js'), readAsset('overview.css')])).map(
    (text) => text.replaceAll('\r\n', '\n'),
  );
  const policy = securityPolicy(`script-src ${hashOf(script)}`, `style-src ${hashOf(styles)}`);
  const data = JSON.stringify(reportOf(views)).replaceAll('<', '\\u003c');
  return htmlDocument(
    `<meta http-equiv="Content-Security-Policy" content="${policy}">\n<style>${styles}</style>`,
    `<script type="application/json" id="report">${data}</script>\n<script>${script}</script>`,
  );
}
