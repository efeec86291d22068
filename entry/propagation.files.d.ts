export * from 'propagation/files';
