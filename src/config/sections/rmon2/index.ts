import { rmon2Section, smonSection } from './collections';
import { subnetsSection, trafficSection } from './traffic';

export const rmon2Sections = {
  subnets: subnetsSection,
  traffic: trafficSection,
  rmon2: rmon2Section,
  smon: smonSection,
};
