module.exports = require('waspmote-sim');
