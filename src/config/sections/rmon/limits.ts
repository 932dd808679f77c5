// Apart from the schemas, so that the tables can use these without loading zod.
export const MAX_HISTORY_BUCKETS = 3600;
export const MAX_PATTERN_OCTETS = 256;
