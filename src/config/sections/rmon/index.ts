import { linksSection, tapsSection } from './links';
import { rmonSection } from './tables';

export const rmonSections = { taps: tapsSection, links: linksSection, rmon: rmonSection };
