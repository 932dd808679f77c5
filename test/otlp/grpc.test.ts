import { convertLegacyOtlpGrpcOptions } from '@opentelemetry/otlp-grpc-exporter-base';
import { otlpSection } from '../../src/config/sections/otlp';
import { sdkUrlOf } from '../../src/otlp/grpc-transport';
import { resolveOtlpSettings } from '../../src/otlp/settings';

const resolve = (config: object) =>
  resolveOtlpSettings(otlpSection.parse({ protocol: 'grpc', ...config }), undefined, {});

test.each([
  ['http://collector:80', 'collector:80'],
  ['http://collector', 'collector:80'],
  ['http://[::1]:4317', '[::1]:4317'],
  // gRPC's own default is 443.
  ['https://collector', 'collector'],
])('for %s the SDK dials %s', async (endpoint, address) => {
  const { url } = (await resolve({ endpoint }))!;
  expect(convertLegacyOtlpGrpcOptions({ url: sdkUrlOf(url) }, 'METRICS').url).toBe(address);
});

test('a header that gRPC would want in binary is refused with the configuration', async () => {
  await expect(resolve({ enabled: true, headers: { 'Token-Bin': 'x' } })).rejects.toThrow(
    'otlp.headers: gRPC keeps names such as Token-Bin',
  );
});
