const { compareWithPeers } = require('../support/analysis');

module.exports = {
  summary: 'HTTP and DNS, beside other analysers',
  run: (settings) => compareWithPeers('http-dns', settings),
};
