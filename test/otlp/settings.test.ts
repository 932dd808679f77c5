import { otlpSection } from '../../src/config/sections/otlp';
import { resolveOtlpSettings } from '../../src/otlp/settings';
import { resolveSpanSettings } from '../../src/otlp/spans/settings';
import { Time } from '../../src/util/time';

/** Variables are given without their common prefix, unless they start with OTEL_. */
function settingsOf(
  variables: Record<string, string>,
  config: object = {},
  resolve: typeof resolveOtlpSettings | typeof resolveSpanSettings = resolveOtlpSettings,
) {
  const named = Object.entries(variables).map(([name, value]) => [
    name.replace(/^(?!OTEL_)/, 'OTEL_EXPORTER_OTLP_'),
    value,
  ]);
  return resolve(otlpSection.parse(config), undefined, Object.fromEntries(named));
}

test.each([
  [{}, {}, undefined],
  [{ ENDPOINT: ' ' }, {}, undefined],
  [{ ENDPOINT: 'http://c', OTEL_METRICS_EXPORTER: 'none' }, {}, undefined],
  [{ ENDPOINT: 'http://c' }, { enabled: false }, undefined],
  [{ OTEL_SDK_DISABLED: 'TRUE' }, { endpoint: 'http://c' }, undefined],
  [{ OTEL_METRICS_EXPORTER: 'otlp' }, {}, 'http://localhost:4318/v1/metrics'],
  [{ PROTOCOL: 'grpc' }, { enabled: true }, 'http://localhost:4317'],
  [{ ENDPOINT: 'https://c/otlp/' }, {}, 'https://c/otlp/v1/metrics'],
  [{ ENDPOINT: 'http://c', METRICS_ENDPOINT: 'http://m/in' }, {}, 'http://m/in'],
  [{ METRICS_ENDPOINT: 'http://m' }, { endpoint: 'http://y/v1/metrics' }, 'http://y/v1/metrics'],
  [{ ENDPOINT: 'c:4317', PROTOCOL: 'grpc' }, {}, 'https://c:4317'],
  [{ ENDPOINT: 'c:4317', PROTOCOL: 'grpc', INSECURE: 'true' }, {}, 'http://c:4317'],
])('%j with %j exports to %s', async (variables, config, url) => {
  expect((await settingsOf(variables, config))?.url).toBe(url);
});

test('the file wins over the variables for metrics, and those over the general ones', async () => {
  const variables = {
    HEADERS: 'a=1,b=1,c=Basic%20YQ==',
    METRICS_HEADERS: 'a=2,b=2',
    TIMEOUT: '100',
    METRICS_TIMEOUT: '200',
    COMPRESSION: 'gzip',
    METRICS_TEMPORALITY_PREFERENCE: 'LowMemory',
    METRICS_DEFAULT_HISTOGRAM_AGGREGATION: 'explicit_bucket_histogram',
    OTEL_METRIC_EXPORT_INTERVAL: '5000',
  };
  expect(
    await settingsOf(variables, { enabled: true, headers: { a: '3' }, compression: 'none' }),
  ).toMatchObject({
    headers: { a: '3', b: '2', c: 'Basic YQ==' },
    timeout: 200_000,
    interval: 5_000_000,
    compression: 'none',
    temporality: 'delta',
    histograms: 'explicit',
  });
});

test.each(['TIMEOUT', 'METRICS_TIMEOUT', 'OTEL_METRIC_EXPORT_TIMEOUT'])(
  '%s=0 sets no limit',
  async (name) => {
    expect((await settingsOf({ [name]: '0' }, { enabled: true }))!.timeout).toBeGreaterThan(7 * Time.Day);
  },
);

test.each([
  [{ OTEL_METRIC_EXPORT_INTERVAL: '0' }, {}, 'expected a number of milliseconds'],
  [{ ENDPOINT: 'collector:4318' }, {}, 'OTEL_EXPORTER_OTLP_ENDPOINT: expected a URL'],
  [{ PROTOCOL: 'http' }, {}, 'OTEL_EXPORTER_OTLP_PROTOCOL: expected http/protobuf or'],
  [{ TIMEOUT: '10s' }, {}, 'expected a number of milliseconds'],
  [{ HEADERS: 'Authorization: Bearer a' }, {}, 'expected name=value pairs'],
  [{ ENDPOINT: 'https://c', CERTIFICATE: `${__dirname}/absent` }, {}, 'CERTIFICATE: cannot read'],
  [{}, { endpoint: 'http://c/v1/metrics', protocol: 'grpc' }, 'otlp.endpoint: a gRPC endpoint has only'],
  [{}, { endpoint: 'http://c', tls: { ca_file: 'ca.pem' } }, 'otlp.tls: needs an https endpoint'],
])('%j with %j is refused', async (variables, config, message) => {
  await expect(settingsOf(variables, { enabled: true, ...config })).rejects.toThrow(message);
});

describe('for spans', () => {
  const ON = { OTEL_TRACES_EXPORTER: 'otlp' };

  test.each([
    [{ ENDPOINT: 'http://c' }, { endpoint: 'http://c' }, undefined],
    [ON, { spans: { enabled: false } }, undefined],
    [{ ...ON, OTEL_SDK_DISABLED: 'true' }, {}, undefined],
    [ON, {}, 'http://localhost:4318/v1/traces'],
    [{ ...ON, ENDPOINT: 'http://c', METRICS_ENDPOINT: 'http://m' }, {}, 'http://c/v1/traces'],
    [{}, { endpoint: 'http://c/v1/metrics', spans: { enabled: true } }, 'http://c/v1/traces'],
    [{ ...ON, TRACES_ENDPOINT: 'http://t/in' }, { endpoint: 'http://c' }, 'http://t/in'],
    [{ TRACES_ENDPOINT: 'http://t/in' }, { spans: { endpoint: 'http://s' } }, 'http://s/v1/traces'],
    [{ ...ON, TRACES_PROTOCOL: 'grpc' }, { protocol: 'http/json' }, 'http://localhost:4317'],
  ])('%j with %j exports to %s', async (variables, config, url) => {
    expect((await settingsOf(variables, config, resolveSpanSettings))?.url).toBe(url);
  });

  test.each([
    [{}, { sampleRatio: 1, followsParent: true }],
    [{ OTEL_TRACES_SAMPLER: 'always_on' }, { sampleRatio: 1, followsParent: false }],
    [{ OTEL_TRACES_SAMPLER: 'parentbased_always_off' }, { sampleRatio: 0, followsParent: true }],
    [{ OTEL_TRACES_SAMPLER: 'traceidratio', OTEL_TRACES_SAMPLER_ARG: '0.25' }, { sampleRatio: 0.25 }],
    [{ HEADERS: 'a=1,b=1', TRACES_HEADERS: 'a=2', METRICS_HEADERS: 'b=3' }, { headers: { a: '2', b: '1' } }],
    [
      { TRACES_TIMEOUT: '200', OTEL_BSP_SCHEDULE_DELAY: '300' },
      { timeout: 200_000, interval: 300_000 },
    ],
  ])('%j gives %j', async (variables, settings) => {
    expect(await settingsOf({ ...ON, ...variables }, {}, resolveSpanSettings)).toMatchObject(settings);
  });

  test.each([
    [{ OTEL_TRACES_SAMPLER: 'xray' }, {}, 'OTEL_TRACES_SAMPLER: expected always_on or'],
    [{ OTEL_TRACES_SAMPLER: 'traceidratio', OTEL_TRACES_SAMPLER_ARG: '25' }, {}, 'a number from 0 to 1'],
    [{}, { spans: { endpoint: 'tempo:4318' } }, 'otlp.spans.endpoint: expected a URL'],
  ])('%j with %j is refused', async (variables, config, message) => {
    await expect(settingsOf({ ...ON, ...variables }, config, resolveSpanSettings)).rejects.toThrow(message);
  });
});
