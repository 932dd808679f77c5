import { pathToFileURL } from 'node:url';
import { hashSync } from 'bcryptjs';
import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from 'playwright-core';
import { stringify } from 'yaml';
import { Scenario, toPcap } from '../../src/synthetic';
import { analyze, serve } from '../support/exporter';
import { describeWithPeers, peerPath, testWithPeers } from '../support/peers';
import { freePort, onCleanup, pollUntil, startProcess, tempFile, tempFolder } from '../support/processes';
import { CAUSES_CONFIG, causesCapture, MARKUP, SHOP_CONFIG, shopCapture } from './captures';

const QUIET = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map(
  (part) => `--disable-${part}`,
);

let browser: Browser;
let page: Page;
/** Script errors, breaches of the security policy and failed requests. */
let complaints: string[];
let requested: string[];

async function open(url: string, options: BrowserContextOptions = {}) {
  await page?.close();
  page = await browser.newPage(options);
  [complaints, requested] = [[], []];
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('request', (request) => requested.push(request.url()));
  await page.goto(url);
  await page.locator('.statement').first().waitFor();
}

const card = (name: string) => page.getByRole('region', { name, exact: true });
const column = (name: string, position = 1) =>
  card(name).locator(`td:nth-child(${position})`).allTextContents();
const focused = () => page.locator(':focus').textContent();

async function expectSoon(read: () => Promise<unknown>, expected: unknown) {
  await pollUntil(async () => {
    expect(await read()).toEqual(expected);
    return true;
  }, 15_000);
}

async function reportOf(capture: string, config: object = SHOP_CONFIG) {
  const { stdout } = await analyze([capture, '--format', 'html'], { config });
  return pathToFileURL(tempFile('report.html', stdout)).href;
}

describeWithPeers(['chromium'], 'in Chromium', () => {
  const capture = shopCapture();

  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: peerPath('chromium'), args: QUIET });
    onCleanup(() => browser.close());
  });

  describe.each([
    ['the page', async () => `${(await serve(['-r', capture], { config: SHOP_CONFIG })).url}/`],
    ['the report', () => reportOf(capture)],
  ])('%s', (_, start) => {
    let url: string;

    beforeAll(async () => {
      url = await start();
    });

    test('says what is slow, draws the timeline, and loads nothing from elsewhere', async () => {
      await open(url);
      expect(await card('Findings').textContent()).toContain('http is slow because of the server 10.0.1.7');
      expect(await card('Applications').locator('tbody tr').first().textContent()).toMatch(
        /^http11.*192 msserver$/,
      );
      expect(await column('Event log', 3)).toEqual(['Busy']);
      expect(await page.locator('canvas').count()).toBe(2);
      expect(requested.filter((each) => !each.startsWith(url))).toEqual([]);
      expect(complaints).toEqual([]);
    });

    test('keeps markup as text, and runs no script but its own', async () => {
      await open(`${url}#application=${encodeURIComponent('<b>web</b>')}`);
      expect(await card('Worst servers').textContent()).toContain(MARKUP.host);
      expect(await card('Slow or failed requests').textContent()).toContain(MARKUP.path);
      expect(await card('Alarms').textContent()).toContain(MARKUP.description);
      expect(await card('Application').textContent()).toContain('<b>web</b>');
      expect(await page.locator('b, img, td i').count()).toBe(0);
      await expect(page.addScriptTag({ content: 'document.title = "ran"' })).rejects.toThrow(
        /Trusted|Security/,
      );
      expect(await page.title()).toBe('shop.pcap · rmon-exporter');
    });

    test('drills down from an application to servers and clients by keyboard, and back', async () => {
      await open(url);
      await card('Applications').getByRole('link', { name: 'http' }).press('Enter');
      await expectSoon(() => column('Clients of the application'), ['10.0.0.5', '10.0.0.9', '10.0.0.6']);
      for (let tabs = 0; tabs < 20 && (await focused()) !== '10.0.1.8'; tabs++)
        await page.keyboard.press('Tab');
      await page.keyboard.press('Enter');
      await expectSoon(() => column('Clients of the application'), ['10.0.0.9', '10.0.0.6']);
      await page.keyboard.press('Escape');
      await card('Application').waitFor({ state: 'hidden' });
      expect(await focused()).toBe('http');
      await page.goBack();
      await page.getByRole('heading', { name: 'http on 10.0.1.8' }).waitFor();
    });

    test('sorts and filters', async () => {
      await open(url);
      const requests = card('Worst-served clients').getByRole('button', { name: 'Requests' });
      await requests.click();
      expect(await column('Worst-served clients', 3)).toEqual(['6', '4', '2', '1']);
      await requests.click();
      expect(await column('Worst-served clients', 3)).toEqual(['1', '2', '4', '6']);
      await page.getByRole('searchbox').fill(' DNS');
      expect(await column('Worst-served clients')).toEqual(['10.0.0.1']);
      expect(await card('Top hosts').textContent()).toContain('Nothing here matches');
    });

    test('fits a phone, follows the dark theme and can leave it', async () => {
      await open(`${url}#application=http`, { viewport: { width: 360, height: 740 }, colorScheme: 'dark' });
      const red = async () =>
        Number(/\d+/.exec(await page.evaluate('getComputedStyle(document.body).backgroundColor')));
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
      expect(await red()).toBeLessThan(50);
      await page.getByRole('button', { name: 'Light' }).click();
      expect(await red()).toBeGreaterThan(200);
    });
  });

  describe('where the time went', () => {
    let url: string;
    const row = (name: string, text: string) => card(name).getByRole('row').filter({ hasText: text });
    /** The share of its bar that a part is drawn over. */
    const drawn = async (within: Locator, part: string) => {
      const [whole, piece] = await Promise.all(
        ['.bar', `.bar .${part}`].map((each) => within.locator(each).boundingBox()),
      );
      return piece!.width / whole!.width;
    };

    beforeAll(async () => {
      url = await reportOf(causesCapture(), CAUSES_CONFIG);
    });

    test.each([
      ['Network', 'round trips', 'A round trip takes 301 ms', 'path', 'far'],
      ['Server', 'processing', 'The server took 500 ms', 'server', 'back'],
      ['Dependency', 'another server', 'waits for back at 10.0.1.3', 'dependency', 'front'],
      ['Client', 'stalled', 'stopped sending or reading for 70', 'client', 'download'],
      ['Unknown', 'no evidence', 'do not show whether 900 ms', 'unknown', 'dns'],
    ])('%s has its reason, evidence and bars', async (label, reason, evidence, part, application) => {
      await open(url, { viewport: { width: 1280, height: 720 } });
      const cause = label.toLowerCase();
      const finding = page.locator(`.statement.${cause}`);
      expect(await finding.locator('.label').textContent()).toBe(label + reason);
      expect(await finding.textContent()).toContain(evidence);
      const { y, height } = (await finding.boundingBox())!;
      expect(y + height).toBeLessThan(720);
      expect(await drawn(finding, part)).toBeGreaterThan(0.95);
      for (const name of [
        'Applications',
        'Worst servers',
        'Worst-served clients',
        'Slow or failed requests',
      ]) {
        const cells = card(name)
          .getByRole('row')
          .filter({ has: page.getByText(application, { exact: true }) });
        expect(await drawn(cells, part)).toBeGreaterThan(0.95);
        expect(await cells.locator('.party').textContent()).toBe(cause);
      }
      expect(await row('Slow or failed requests', `slow: ${cause}`).textContent()).toContain(reason);
    });

    test('a long stream is shown, but neither counts as delay nor hides it', async () => {
      await open(url);
      const summary = card('Where the time went');
      // Six transactions share the stream's minute, and 2 × 301 + 515 + 511 + 710 + 900 + 6 ms of delay.
      expect(await summary.textContent()).toMatch(/mean transaction took 54\d ms.*long polls, streams 10 s$/);
      expect(await drawn(summary, 'requested')).toBeCloseTo(1 / 4, 2);
      expect(await row('Applications', 'events').locator('.bar').getAttribute('title')).toBe(
        'Network, round trips: 6 ms\nRequested, long polls, streams: 60 s',
      );
    });

    test.each(['light', 'dark'] as const)(
      'each cause and part has its own paint in the %s theme',
      async (colorScheme) => {
        await open(url, { colorScheme, viewport: { width: 360, height: 740 } });
        const distinct = (selector: string, property: string) =>
          page.evaluate(
            `new Set([...document.querySelectorAll('${selector}')].map((each) => getComputedStyle(each).${property})).size`,
          );
        expect(await distinct('.label', 'color')).toBe(5);
        expect(await distinct('.key i', 'background')).toBe(9);
        expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
      },
    );
  });

  test('with no traffic it says what to check', async () => {
    await open(await reportOf(tempFile('none.pcap', toPcap(new Scenario()))));
    expect(await card('Findings').textContent()).toMatch(/No frames have been seen.*Check the interface/);
    expect(complaints).toEqual([]);
  });

  test('the filter that finds an application with a capital in its name leaves its servers on show', async () => {
    const exporter = await serve(['-r', shopCapture()], {
      config: { applications: [{ name: 'Shop', ports: [80] }] },
    });
    await open(`${exporter.url}/#application=Shop`);
    await page.getByRole('searchbox').fill('Shop');
    await expectSoon(
      async () => await card('Servers of the application').textContent(),
      expect.stringContaining('10.0.1.7'),
    );
    await exporter.stop();
  });

  test('a live page refreshes without losing sort, filter, focus or drill-down, and tells when the probe is gone', async () => {
    const exporter = await serve(['--demo']);
    await open(`${exporter.url}/#application=http`);
    await page.getByRole('searchbox').fill('10.30.0.2');
    await expectSoon(async () => await card('Servers of the application').getByRole('link').count(), 2);
    const header = card('Servers of the application').getByRole('button', { name: /^Server/ });
    await header.press('Enter');
    await header.press('Enter');
    await card('Servers of the application').getByRole('link', { name: '10.30.0.21' }).focus();
    const before = await column('Servers of the application', 2);
    await expectSoon(() => column('Servers of the application', 2), expect.not.arrayContaining(before));
    expect(await card('Servers of the application').getByRole('link').allTextContents()).toEqual([
      '10.30.0.22',
      '10.30.0.21',
    ]);
    expect(await focused()).toBe('10.30.0.21');
    expect(complaints).toEqual([]);
    await exporter.stop();
    await page.getByRole('alert').getByText('could not be refreshed').waitFor();
  });

  testWithPeers(['nginx'], 'the page works behind a path prefix and a password', async () => {
    const webConfig = tempFile('web.yml', stringify({ basic_auth_users: { ops: hashSync('secret', 4) } }));
    const { url } = await serve(['-r', capture, '--web.config.file', webConfig], { ready: false });
    const [port, folder] = [await freePort(), tempFolder()];
    const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
      (kind) => `${kind}_temp_path ${folder};`,
    );
    const config = `daemon off; master_process off; pid ${folder}/pid; events {}
      http { access_log off; ${paths.join(' ')}
        server { listen 127.0.0.1:${port}; location /probes/a/ { proxy_pass ${url}/; } } }`;
    const nginx = startProcess('nginx', ['-e', 'stderr', '-c', tempFile('nginx.conf', config)]);
    await nginx.waitUntil(async () => (await fetch(`http://127.0.0.1:${port}/probes/a/`)).status === 401);
    await open(`http://ops:secret@127.0.0.1:${port}/probes/a/`);
    await expectSoon(() => column('Applications'), ['http', 'dns']);
  });
});
