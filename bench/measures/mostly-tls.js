const { compareWithPeers } = require('../support/analysis');

module.exports = {
  summary: 'mostly TLS, beside other analysers',
  onRequest: true,
  run: (settings) => compareWithPeers('mostly-tls', settings),
};
