const { variantMeasure } = require('../support/analysis');

module.exports = variantMeasure('small-frames', '64-byte frames');
