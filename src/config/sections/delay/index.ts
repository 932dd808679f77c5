export const delaySections = {};
