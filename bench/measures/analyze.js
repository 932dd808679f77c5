const { compareWithPeers } = require('../support/analysis');
const { captureOf } = require('../support/captures');

module.exports = {
  summary: 'HTTP and DNS, beside other analysers',
  diskGigabytes: 1,
  run: (settings) => compareWithPeers(captureOf('http-dns', settings.scale), settings, 1.5),
};
