// Runs the measurements in measures/. Each file there exports a `summary` and `run(settings)`, which
// prints its figures and throws if a result is wrong. With `onRequest` it runs only when named, or with --all.
// One whose `needs` or `diskGigabytes` this machine cannot meet is skipped.
const { existsSync, readdirSync } = require('node:fs');
const { cpus } = require('node:os');
const { basename, join, resolve } = require('node:path');
const { Argument, InvalidArgumentError, program } = require('commander');
const { lacking } = require('./support/needs');
const { exporterIn } = require('./support/programs');

const FOLDER = join(__dirname, 'measures');
const measures = new Map(
  readdirSync(FOLDER)
    .filter((file) => file.endsWith('.js'))
    .map((file) => [basename(file, '.js'), require(join(FOLDER, file))]),
);

function positiveNumber(text) {
  if (!(Number(text) > 0 && Number.isFinite(Number(text))))
    throw new InvalidArgumentError('Give a number above 0.');
  return Number(text);
}

function builtExporter(checkout) {
  // npm runs scripts in the project's root, and says where the user was.
  const path = exporterIn(resolve(process.env.INIT_CWD ?? '', checkout));
  if (!existsSync(path))
    throw new InvalidArgumentError(`There is no ${path}. Give a checkout that is built.`);
  return path;
}

async function runMeasures(names, { all, ...settings }) {
  const usual = [...measures.keys()].filter((name) => all || !measures.get(name).onRequest);
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`);
  for (const name of names.length > 0 ? names : usual) {
    const { summary, run } = measures.get(name);
    console.log(`\n== ${name}: ${summary}`);
    const missing = lacking(measures.get(name), settings.scale);
    try {
      if (missing.length > 0) console.log(`SKIPPED ${name}: it needs ${missing.join(', ')}`);
      else await run(settings);
    } catch (error) {
      console.error(`${name} failed: ${error.message}`);
      process.exitCode = 1;
    }
  }
}

const listing = [...measures].map(
  ([name, { summary, onRequest }]) => `  ${name.padEnd(16)}${summary}${onRequest ? ' (on request)' : ''}`,
);

program
  .name('npm run bench --')
  .addArgument(new Argument('[measure...]').choices([...measures.keys()]))
  .option('--all', 'also run the measures that are on request')
  .option('--scale <factor>', 'size of the load', positiveNumber, 1)
  .option('--runs <count>', 'timed runs of each program', positiveNumber, 5)
  .option(
    '--baseline <directory>',
    'another built checkout, to compare with on files and in `live`',
    builtExporter,
  )
  .addHelpText('after', `\nMeasures:\n${listing.join('\n')}`)
  .action(runMeasures)
  .parseAsync();
