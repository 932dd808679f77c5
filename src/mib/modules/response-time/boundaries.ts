export const BOUNDARY_KEYS = ['boundary1', 'boundary2', 'boundary3', 'boundary4', 'boundary5', 'boundary6'] as const;

/** Six boundaries as a MIB has them: one setting each. */
export type BoundarySettings = Record<(typeof BOUNDARY_KEYS)[number], number>;

export function toBoundarySettings(boundaries: readonly number[]): BoundarySettings {
  return Object.fromEntries(BOUNDARY_KEYS.map((key, at) => [key, boundaries[at]])) as BoundarySettings;
}

export function boundariesOf(settings: BoundarySettings): number[] {
  return BOUNDARY_KEYS.map((key) => settings[key]);
}

/** The range of a bucket, counted from 1, in words. */
export function bucketRange(bucket: number): string {
  if (bucket === 1) return 'below boundary 1';
  if (bucket > BOUNDARY_KEYS.length) return `at or above boundary ${bucket - 1}`;
  return `from boundary ${bucket - 1} to just below boundary ${bucket}`;
}
