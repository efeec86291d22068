module.exports = require('propagation');
