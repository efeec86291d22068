module.exports = require('xbee-link');
