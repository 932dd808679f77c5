const RELATIONS = {
  under: (figure, limit) => figure < limit,
  'at most': (figure, limit) => figure <= limit,
  'at least': (figure, limit) => figure >= limit,
};

const shown = (value) => value.toLocaleString('en-US', { maximumFractionDigits: value < 100 ? 2 : 0 });

function printRow(name, ...cells) {
  console.log(name.padEnd(16) + cells.map((cell) => cell.padStart(14)).join(''));
}

function printFigure(what, figure, remark = '') {
  console.log(`${what.padEnd(44)}${shown(figure).padStart(12)}   ${remark}`.trimEnd());
}

/** A miss is printed and not thrown, since it says as much about the machine as about the probe. */
function printAgainstTarget(what, figure, relation, limit) {
  const target = `target ${relation} ${shown(limit)}`;
  if (Number.isNaN(figure)) console.log(`${what}: not measured (${target})`);
  else printFigure(what, figure, `${target}: ${RELATIONS[relation](figure, limit) ? 'met' : 'MISSED'}`);
}

module.exports = { printAgainstTarget, printFigure, printRow, shown };
