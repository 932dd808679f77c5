const { variantMeasure } = require('../support/analysis');

module.exports = variantMeasure('small-frames', 'frames of about 70 bytes');
