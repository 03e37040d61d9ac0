import type { ExportFormat, ExportRequest } from '../../studio/contract.ts';

export type LabelChoices = Required<
  Pick<ExportRequest, 'polygons' | 'tolerance' | 'images' | 'trackIds' | 'storedSize'>
>;

export const DEFAULT_LABEL_CHOICES: LabelChoices = {
  polygons: false,
  tolerance: 0,
  images: true,
  trackIds: false,
  storedSize: false,
};

/** What follows the project's name in a download's. SAM 2's loader finds a clip's masklets by it. */
export function nameEnding(format: string): string {
  return { project: '', 'sa-v': '_manual' }[format] ?? `-${format}`;
}

/** Videos and project files keep the footage's own shape. */
export function takesStoredSize({ extension }: ExportFormat): boolean {
  return extension === undefined || ['json', 'txt', 'xml', 'csv'].includes(extension);
}

/** Those of the choices that apply to the format. */
export function labelRequest(
  format: ExportFormat,
  { polygons, tolerance, images, trackIds, storedSize }: LabelChoices,
): ExportRequest {
  const hasPolygons = format.polygons === 'always' || (format.polygons === 'optional' && polygons);
  return {
    ...(hasPolygons && { polygons: true, tolerance }),
    images,
    ...(format.takesTrackIds && { trackIds }),
    storedSize: storedSize && takesStoredSize(format),
  };
}
