import { apmSection } from './apm';
import { artSection } from './art';
import { rtmSection } from './rtm';
import { delaySeriesSection } from './series';

export const delaySections = {
  art: artSection,
  apm: apmSection,
  rtm: rtmSection,
  delay_series: delaySeriesSection,
};
