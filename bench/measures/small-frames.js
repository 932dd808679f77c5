const { compareWithPeers } = require('../support/analysis');

module.exports = {
  summary: '64-byte frames, beside other analysers',
  onRequest: true,
  run: (settings) => compareWithPeers('small-frames', settings),
};
