module.exports = require('waspmote-sim/serialport');
