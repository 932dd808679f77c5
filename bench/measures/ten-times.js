const { everyTableCommand, checkCounts, printTimings } = require('../support/analysis');
const { captureOf } = require('../support/captures');
const { timeInTurns } = require('../support/programs');
const { printAgainstTarget } = require('../support/targets');

function run({ scale, runs }) {
  const captures = [captureOf('http-dns', scale), captureOf('http-dns', scale * 10)];
  try {
    captures.forEach(checkCounts);
    const [usual, large] = timeInTurns(
      captures.map((capture) => everyTableCommand(capture)),
      runs,
    );
    printTimings(['usual size', 'ten times'], [usual, large]);
    printAgainstTarget('Wall time, × the usual', large.wall / usual.wall, 'at most', 11);
  } finally {
    captures[1].remove();
  }
}

module.exports = {
  summary: 'ten times the frames, connections and clients',
  diskGigabytes: 10,
  run,
};
