const { variantMeasure } = require('../support/analysis');

module.exports = variantMeasure('mostly-tls', 'mostly TLS');
