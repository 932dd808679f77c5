const { compareWithPeers } = require('../support/analysis');
const { captureOf } = require('../support/captures');

module.exports = {
  summary: 'HTTP and DNS, beside other analysers',
  diskGigabytes: 1,
  run: ({ scale, runs }) => compareWithPeers(captureOf('http-dns', scale), runs, 2),
};
