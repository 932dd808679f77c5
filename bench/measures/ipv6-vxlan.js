const { variantMeasure } = require('../support/analysis');

module.exports = variantMeasure('ipv6-vxlan', 'IPv6 in VXLAN');
