/* eslint-disable jest/no-disabled-tests, jest/valid-title, jest/expect-expect -- it wraps Jest */
// For `npm run test:quick`: whatever declares a peer is skipped, also where the peer is installed.
jest.mock('../peers', () => {
  const skip = (_: string[], name: string) => test.skip(name, () => {});
  return { ...jest.requireActual('../peers'), describeWithPeers: skip, testWithPeers: skip };
});
