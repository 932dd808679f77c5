const { analyzeCommand, checkCounts, printTimings } = require('../support/analysis');
const { captureOf } = require('../support/captures');
const { timeInTurns } = require('../support/programs');

function run({ scale, runs }) {
  const captures = [captureOf('http-dns', scale), captureOf('http-dns', scale * 10)];
  try {
    captures.forEach(checkCounts);
    printTimings(['usual size', 'ten times'], timeInTurns(captures.map(analyzeCommand), runs));
  } finally {
    captures[1].remove();
  }
}

module.exports = {
  summary: 'ten times the frames, connections and clients; needs 9 GB of disk while it runs',
  onRequest: true,
  run,
};
