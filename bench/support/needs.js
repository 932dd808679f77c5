const { spawnSync } = require('node:child_process');
const { statfsSync } = require('node:fs');
const { findProgram } = require('./programs');

/** Root in a container often may not make a namespace, so that is tried. */
function mayMakeLinks() {
  const [unshare, ip] = ['unshare', 'ip'].map(findProgram);
  return unshare && ip && spawnSync(unshare, ['--net', ip, 'link', 'add', 'type', 'veth']).status === 0;
}

/** What this machine lacks of a measure's `needs` (programs, or `root`) and `diskGigabytes`. */
function lacking({ needs = [], diskGigabytes = 0 }, scale) {
  const missing = needs.filter((need) => !(need === 'root' ? mayMakeLinks() : findProgram(need)));
  const { bavail, bsize } = statfsSync(__dirname);
  const disk = diskGigabytes * scale;
  return bavail * bsize < disk * 1e9 ? [...missing, `${Math.ceil(disk)} GB of free disk`] : missing;
}

module.exports = { lacking };
