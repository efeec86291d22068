module.exports = {
  moduleNameMapper: { '^serialport$': 'waspmote-sim/serialport' },
  // This only saves time, as there is nothing for Babel to do.
  transform: {},
};
