import { Random } from '../../src/synthetic';
import { foldTarget, maskTarget } from '../../src/util/url-path';

const JWT = ['{"alg":"HS256"}', '{"sub":"ann"}', 'signature']
  .map((part) => Buffer.from(part).toString('base64url'))
  .join('.');

test.each([
  [`/verify/${JWT}/done`, '/verify/***/done'],
  ['/users/ann@example.com/inbox', '/users/***/inbox'],
  ['/users/ann%40example.com', '/users/***'],
  ['/users/ann%2540example%252Ecom', '/users/***'],
  ['/avatars/ann@example.com.png', '/avatars/***'],
  ['/reset/9f86d081884c7d659a2feaa0c55ad015', '/reset/***'],
  ['/hooks/T0/xK3mP9qLw2ZrT7vBn4YcD8sF', '/hooks/T0/***'],
  ['/bot12345:AAHdqTcvCH1vGWJxfSeofSAs0K5PALDsaw/getMe', '/***/getMe'],
  ['/keys/sk_live_abcdefghijkl', '/keys/***'],
  ['/login/ann/password/hunter2', '/login/ann/password/***'],
  ['/login/%70assword/hunter2/next', '/login/%70assword/***/next'],
  ['/login/user=ann&password%3Dhunter2', '/login/***'],
  ['/search?q=1&token=abc#top', '/search'],
  ['/search?to=ann@example.com', '/search'],
  ['/cart;jsessionid=0A1B/items;v=2', '/cart/items'],
  ['http://ann:hunter2@example.com:8080/a?b', 'http://example.com:8080/a'],
  ['http://ann:hun?ter@2@example.com/a', 'http://example.com/a'],
  ['ann:hunter2@example.com:443', 'example.com:443'],
])('masks %s', (target, masked) => expect(maskTarget(target)).toBe(masked));

test.each([
  '',
  '*',
  '/',
  'example.com:443',
  'a1b2c3d4e5f6a7b8c9d0.cdn.example.com',
  '/wiki/Donaudampfschifffahrtsgesellschaft',
  '/blog/2024-05-17/top-10-ways-to-tune-tcp-in-2024',
  '/reports/2024-05-17T10:15:00Z',
  '/files/Annual_Report_2024_Q3_final-v2.pdf',
  '/static/main.9f86d081884c7d659a2feaa0c55ad015.js',
  '/img/logo@2x.png',
  '/npm/@scope/name@18.2.0/index.js',
  '/google.pubsub.v1.Subscriber/StreamingPull',
  '/api/getUserByIdAndOAuth2ClientId',
  '/apis/flowcontrol.apiserver.k8s.io/v1beta3/flowschemas',
  '/dist/linux-x86_64-glibc2.31-cuda11.8',
  '/orders/123e4567-e89b-12d3-a456-426614174000',
  '/orders/123456789012345678901234567890',
  '/account/password/reset',
  '/oauth2/token',
  '/caf%C3%A9/%E6%97%A5%E6%9C%AC%E8%AA%9E%E3%81%AE%E6%9C%AC/100%',
])('keeps %s', (target) => expect(maskTarget(target)).toBe(target));

test.each(['hex', 'base64url'] as const)('masks nearly all random tokens in %s', (encoding) => {
  const random = new Random(1);
  const tokens = Array.from({ length: 1000 }, () =>
    Buffer.from(Array.from({ length: 24 }, () => random.between(0, 255))).toString(encoding),
  );
  expect(tokens.filter((token) => maskTarget(`/${token}`) !== '/***').length).toBeLessThan(10);
});

test.each([
  ['/orders/17/items/4?page=2', '/orders/{id}/items/{id}'],
  ['/orders/123e4567-e89b-12d3-a456-426614174000', '/orders/{id}'],
  ['/commit/9f86d08', '/commit/{id}'],
  ['/blobs/9f86d081884c7d659a2feaa0c55ad015', '/blobs/{id}'],
  ['/customers/cus_N3fFr8eU7x', '/customers/cus_{id}'],
  ['/users/ann@example.com', '/users/{id}'],
  ['/days/2024-05-17', '/days/{id}'],
  ['/img/photo-1234.jpg', '/img/photo-{id}.jpg'],
  ['/static/main.9f86d081.js', '/static/main.{id}.js'],
  ['/api/v2/oauth2/s3/sha256/facade', '/api/v2/oauth2/s3/sha256/facade'],
  ['/shop.v1beta1.Cart/GetItemById', '/shop.v1beta1.Cart/GetItemById'],
  ['http://10.0.0.1:8080/a/1', 'http://10.0.0.1:8080/a/{id}'],
])('folds %s', (target, folded) => expect(foldTarget(target)).toBe(folded));
