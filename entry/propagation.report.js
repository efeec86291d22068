module.exports = require('propagation/report');
