import { z } from 'zod';

export const headerName = z.string().regex(/^[\w.-]+$/, 'expected a header name');
export const headerValue = z.string().regex(/^[ -~]*$/, 'expected one line of ASCII text');
