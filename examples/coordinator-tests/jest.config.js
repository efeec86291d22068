// The simulator needs no settings. This one only saves time, as there is nothing for Babel to do.
module.exports = { transform: {} };
