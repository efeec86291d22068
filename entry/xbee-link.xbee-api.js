module.exports = require('xbee-link/xbee-api');
