import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DIST } from '../../util/version';

const ICON =
  "%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 16 16'%3E%3Cpath d='M1 9h3l2-6 4 11 2-5h3' fill='none' stroke='%232f6fde' stroke-width='2'/%3E%3C/svg%3E";

/** The build makes these. */
export type Asset = 'overview.js' | 'overview.css';

export function readAsset(name: Asset): Promise<string> {
  return readFile(join(DIST, 'web', 'page', name), 'utf8');
}

/** Nothing loads or runs but what `allowed` lists, and no script can turn text into markup. */
export function securityPolicy(...allowed: string[]): string {
  return [
    "default-src 'none'",
    ...allowed,
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
  ].join('; ');
}

/** The shell that the page and the report share. The script draws all the rest. */
export function htmlDocument(head: string, scripts: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
${head}
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>rmon-exporter</title>
<link rel="icon" href="data:image/svg+xml,${ICON}">
</head>
<body>
<noscript><p>This page of rmon-exporter needs JavaScript.</p></noscript>
${scripts}
</body>
</html>
`;
}
