import type { ExportFormat, ExportRequest } from '../../studio/contract.ts';

export type LabelChoices = Required<Pick<ExportRequest, 'polygons' | 'tolerance' | 'images' | 'storedSize'>>;

export const DEFAULT_LABEL_CHOICES: LabelChoices = { polygons: false, tolerance: 0, images: true, storedSize: false };

/** Videos and project files keep the footage's own shape. */
export function takesStoredSize({ extension }: ExportFormat): boolean {
  return extension === undefined || ['json', 'txt', 'xml'].includes(extension);
}

/** Those of the choices that apply to the format. */
export function labelRequest(
  format: ExportFormat,
  { polygons, tolerance, images, storedSize }: LabelChoices,
): ExportRequest {
  const hasPolygons = format.polygons === 'always' || (format.polygons === 'optional' && polygons);
  return {
    ...(hasPolygons && { polygons: true, tolerance }),
    images,
    storedSize: storedSize && takesStoredSize(format),
  };
}
