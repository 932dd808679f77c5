import { z } from 'zod';
import { HEADER_NAME, HEADER_VALUE } from './wire-values';

export const headerName = z.string().regex(HEADER_NAME, 'expected a header name');
export const headerValue = z.string().regex(HEADER_VALUE, 'expected one line of ASCII text');
