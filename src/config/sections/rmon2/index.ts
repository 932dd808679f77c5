export const rmon2Sections = {};
