/** Matting, views, backgrounds and redaction on the command line. */
import { InputError } from '../../src/base/errors.ts';
import { usesMatte } from '../../src/masks/overlay.ts';
import type { ExportFormat, ExportReport, ExportRequest } from '../../src/studio/exporting/contract.ts';
import { checkFormatLooks, viewOf } from '../../src/studio/exporting/looks.ts';
import type { AppPage } from '../browser/app-page.ts';
import { downloadExport } from '../browser/download.ts';
import { type ExportFlags, exportRequest } from './export-flags.ts';
import { type DiskFile, diskFile, statIfThere } from '../input/disk.ts';
import type { Kind } from '../output/staging.ts';
import { warn } from '../terminal.ts';

/** Before any tracking, so that a slip costs nothing. */
export async function checkLooks(app: AppPage, format: ExportFormat, flags: ExportFlags): Promise<void> {
  const { matting, softWidth, background, layer } = flags;
  const request = { ...exportRequest(flags), layer };
  checkFormatLooks(format, request);
  const hasAlpha = format.usesView ? usesMatte(viewOf(request)) : format.usesMatting;
  if (matting && !hasAlpha) warn(`--matting changes nothing in ${format.id}, which has no alpha.`);
  if (softWidth && !matting) throw new InputError('--soft-width needs --matting.');
  if (layer !== undefined && !statIfThere(layer)?.isFile()) throw new InputError(`The layer ${layer} is not a file.`);
  if (background === undefined) return;
  if (['blur', 'layer'].includes(background) || pictureOf(flags)) return;
  const isColour = await app.page.evaluate(
    (text) => [text, `#${text}`].some((colour) => CSS.supports('color', colour)),
    background,
  );
  if (!isColour) throw new InputError(`The background ${background} is neither a file, nor a colour, nor blur.`);
}

/** Exports the open project as the flags ask. */
export async function exportWithLooks(
  app: AppPage,
  format: string,
  target: string,
  kind: Kind,
  request: ExportRequest,
  flags: ExportFlags,
): Promise<ExportReport> {
  if (flags.softWidth) {
    for (const { id } of await app.project('objects')) await app.project('setSoftWidth', id, flags.softWidth);
  }
  // No view takes both.
  const [field, picture] = flags.layer ? ['layer', diskFile(flags.layer)] : ['background', pictureOf(flags)];
  if (!picture) return downloadExport(app, format, target, kind, request);
  return app.withFiles([picture], async (files) =>
    downloadExport(app, format, target, kind, { ...request, [field]: await files.getProperty('0') }),
  );
}

function pictureOf({ background }: ExportFlags): DiskFile | undefined {
  return background && background !== 'blur' && statIfThere(background)?.isFile() ? diskFile(background) : undefined;
}
