// Apart from the schemas, so that the tables can use these without loading zod.

/** In the order of apmAppDirResponsivenessType. */
export const RESPONSIVENESS_TYPES = ['transaction', 'throughput', 'streaming'] as const;
export const MAX_REPORT_SIZE = 32_768;
export const MAX_TRANSACTION_HISTORY = 10_000;
export const MAX_NOTIFICATIONS_PER_MINUTE = 6_000;
export const MAX_ART_SIZE = 65_535;
