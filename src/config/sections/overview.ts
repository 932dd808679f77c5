import { z } from 'zod';
import { duration } from '../values';

export const overviewSection = z
  .strictObject({
    slow_after: duration('100us', '1h')
      .prefault('200ms')
      .describe(
        'The page, the API and analyze call a request slow if its client waits longer for an answer.',
      ),
  })
  .prefault({});
