export const rmonSections = {};
