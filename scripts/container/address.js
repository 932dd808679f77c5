const FLAG = '--web.listen-address';

/** The first address that a command line names, if any. */
function givenAddress(args) {
  const words = args.flatMap((word) => (word.startsWith(`${FLAG}=`) ? word.split('=') : word));
  return words.includes(FLAG) ? words[words.indexOf(FLAG) + 1] : undefined;
}

/** A container's own loopback is out of everyone's reach, so the image listens on all addresses. */
const DEFAULT_ADDRESS = ':13273';

module.exports = { DEFAULT_ADDRESS, FLAG, givenAddress };
