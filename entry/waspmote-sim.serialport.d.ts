export * from 'waspmote-sim/serialport';
