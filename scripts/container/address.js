const FLAG = '--web.listen-address';
/** A container's own loopback is out of everyone's reach, so the image listens on all addresses. */
const DEFAULT_ADDRESS = ':13273';

/** The address that a command line names, or the image's default. */
function listenAddress(args) {
  const words = args.flatMap((word) => (word.startsWith(`${FLAG}=`) ? word.split('=') : word));
  return words.includes(FLAG) ? words[words.lastIndexOf(FLAG) + 1] : DEFAULT_ADDRESS;
}

module.exports = { FLAG, listenAddress };
