const { compareWithPeers } = require('../support/analysis');

module.exports = {
  summary: 'IPv6 in VXLAN, beside other analysers',
  onRequest: true,
  run: (settings) => compareWithPeers('ipv6-vxlan', settings),
};
