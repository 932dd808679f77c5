// The packet builder that the demo, the benchmark and the tests share. Start at Scenario.
export * from './bytes';
export * from './capture-files';
export * from './encapsulations';
export * from './feed';
export * from './host';
export * from './icmp-exchange';
export * from './impairments';
export * from './ip-transforms';
export * from './links';
export * from './messages/dns';
export * from './messages/http';
export * from './packet';
export * from './scenario';
export * from './tcp-connection';
export * from './udp-exchange';
