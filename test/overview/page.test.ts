import { pathToFileURL } from 'node:url';
import { hashSync } from 'bcryptjs';
import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from 'playwright-core';
import { stringify } from 'yaml';
import { DEMO_SERVERS, demoPackets, ms, Scenario, seconds, toPcap } from '../../src/synthetic';
import { analyze, serve } from '../support/exporter';
import { describeWithPeers, peerPath, testWithPeers } from '../support/peers';
import { freePort, onCleanup, pollUntil, startProcess, tempFile, tempFolder } from '../support/processes';
import { CAUSES_CONFIG, causesCapture, MARKUP, SHOP_CONFIG, shopCapture } from './captures';
import { requests } from './watch';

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

  describe("the demo's story", () => {
    const { api, database } = DEMO_SERVERS;
    const config = { hosts: { [database]: MARKUP.host } };
    const story = tempFile('story.pcap', toPcap(demoPackets(0, seconds(125))));
    const heading = (name: RegExp) => page.getByRole('heading', { name });
    let url: string;

    beforeAll(async () => {
      url = `${(await serve(['-r', story], { config })).url}/`;
    });

    test.each([
      ['page', async () => url],
      ['report', () => reportOf(story, config)],
    ])(
      'on the %s, a finding leads to its root cause, an ended incident and a waterfall',
      async (_, start) => {
        await open(await start());
        const finding = page.locator('.statement.dependency');
        expect(await finding.textContent()).toContain(`waits for postgresql at ${database} (${MARKUP.host})`);
        await finding.getByRole('link', { name: 'Show on the map' }).click();
        const map = card('Who depends on whom');
        await expectSoon(
          () => map.locator('.focus span').allTextContents(),
          [database, MARKUP.host, 'root cause'],
        );
        expect(await map.locator('.arrow-label.server').first().textContent()).toMatch(
          /^postgresql · [\d.]+\/s · \d+ ms\d+% slow: server$/,
        );

        await map.getByRole('link', { name: `${api[0]} shop.example.com waits` }).click();
        await expectSoon(() => column('Calls of the server', 2), ['postgresql', 'redis', 'postgresql']);

        await card('Incidents')
          .getByRole('link', { name: /^postgresql is slow/ })
          .click();
        await heading(/^Incident: 2025-01-01 00:00:20 to 00:01:(09|10) UTC$/).waitFor();
        expect(await map.locator('.node.server').textContent()).toContain('root cause');
        expect(await map.locator('.node.network').count()).toBe(0);

        await card('Slow or failed requests').locator('td button').first().click();
        const dialog = page.getByRole('dialog');
        expect(await dialog.textContent()).toMatch(/Client10\.30\.0\.2[12]:\d+.*Frame\d+.*tcp\.port == 5432/);
        const [track, path, processing] = await Promise.all(
          ['.track:has(.server)', '.part.path', '.part.server'].map((each) =>
            dialog.locator(each).boundingBox(),
          ),
        );
        expect(processing!.width / track!.width).toBeGreaterThan(0.95);
        expect(Math.abs(processing!.x - path!.x - path!.width)).toBeLessThanOrEqual(2);
        expect(await page.locator('b').count()).toBe(0);
        await page.keyboard.press('Escape');
        await page.getByRole('button', { name: 'Back to the whole capture' }).click();
        await card('Worst servers').waitFor();
        expect(complaints).toEqual([]);
      },
    );

    test('dragging over a chart chooses a period', async () => {
      await open(url);
      const plot = page.locator('.u-over').first();
      await plot.scrollIntoViewIfNeeded();
      const { x, y, width } = (await plot.boundingBox())!;
      await page.mouse.move(x + width * 0.1, y + 20);
      await page.mouse.down();
      await page.mouse.move(x + width * 0.4, y + 20, { steps: 3 });
      await page.mouse.up();
      await heading(/^Looking back: 2025-01-01 00:00:00 to 00:01:00 UTC$/).waitFor();
      expect((await column('Incidents', 3)).sort()).toEqual(['dependency', 'server']);
    });

    test('a link to an incident that is gone says so', async () => {
      await open(url);
      await page.goto(`${url}#incident=999`);
      await expectSoon(
        () => card('Findings').textContent(),
        expect.stringContaining('no incident 999 is kept'),
      );
      expect(await page.getByRole('button', { name: /^Back/ }).isVisible()).toBe(true);
    });
  });

  test('a map of hundreds of hosts keeps the troubled and the busiest, and no two boxes overlap', async () => {
    const s = new Scenario();
    for (let host = 1; host <= 250; host++)
      requests(s, host === 9 ? 30 : 2, ms(1), { client: `10.${host}.0.5`, server: `10.0.1.${host}` });
    requests(s, 1, ms(900), { client: '10.7.0.5', server: '10.0.2.1' });
    await open(await reportOf(tempFile('many.pcap', toPcap(s))));
    const map = card('Who depends on whom');
    await map.getByRole('button', { name: 'Show more' }).click();
    expect(await map.locator('.address').allTextContents()).toEqual(
      expect.arrayContaining(['10.0.2.1', '10.0.1.9']),
    );
    const boxes = await map
      .locator('.node, .arrow-label')
      .evaluateAll((all) => all.map((each) => each.getBoundingClientRect().toJSON()));
    const overlapping = boxes.filter((a) =>
      boxes.some(
        (b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom,
      ),
    );
    expect(await map.locator('.arrow-label').count()).toBe(40);
    expect(overlapping).toEqual([]);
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
    await page.getByRole('button', { name: '24 h' }).click();
    await page.getByRole('heading', { name: /^Looking back/ }).waitFor();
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
