export * from 'propagation';
