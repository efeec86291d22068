export * from 'waspmote-sim';
