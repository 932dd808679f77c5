import { z } from 'zod';
import { secret } from './secrets';
import { HEADER_NAME, HEADER_VALUE } from './wire-values';

const headerName = z.string().regex(HEADER_NAME, 'expected a header name');
export const headerValue = z.string().regex(HEADER_VALUE, 'expected one line of ASCII text');

/** Those of our own requests, which often carry a token. */
export const requestHeaders = z.record(headerName, secret(headerValue));
