// Apart from the schemas, so that the OTEL_ variables can be read without loading zod.
export const OTLP_PROTOCOLS = ['http/protobuf', 'http/json', 'grpc'] as const;
export const OTLP_COMPRESSIONS = ['none', 'gzip'] as const;
export const HEADER_NAME = /^[\w.-]+$/;
export const HEADER_VALUE = /^[ -~]*$/;
