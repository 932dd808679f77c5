// The image's entry point: the program, with the image's listen address unless one is given.
const { DEFAULT_ADDRESS, FLAG, givenAddress } = require('./address');

const args = process.argv.slice(2);
const [command = 'serve'] = args;
if ((command === 'serve' || command.startsWith('-')) && givenAddress(args) === undefined) {
  process.argv.splice(command === 'serve' ? 3 : 2, 0, FLAG, DEFAULT_ADDRESS);
}

require('../../dist/cli/main');
