export * from 'propagation/report';
