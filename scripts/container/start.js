// The image's entry point: the program, with the image's listen address unless one is given.
const { FLAG, listenAddress } = require('./address');

const args = process.argv.slice(2);
const [command = 'serve'] = args;
if (command === 'serve' || command.startsWith('-')) {
  process.argv.splice(command === 'serve' ? 3 : 2, 0, FLAG, listenAddress(args));
}

require('../../dist/cli/main');
