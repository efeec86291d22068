module.exports = require('propagation/files');
