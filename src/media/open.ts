import { InputError } from '../base/errors.ts';
import { isPictureName } from '../base/file-kinds.ts';
import { type InputFile, isSystemFile } from '../base/files.ts';
import type { Job } from '../base/job.ts';
import { unsupportedIn } from '../formats/reading/unsupported.ts';
import { footageFiles } from './choose-footage.ts';
import type { Footage } from './contract.ts';
import { openFrameSet, surveyed } from './frame-set.ts';
import { openFileGrid } from './pictures/file-grid.ts';
import { sniffPicture } from './pictures/sniff.ts';
import { openStack, type Stack, stackFootage } from './pictures/stack.ts';

interface OpenedFootage {
  footage: Footage;
  /** The files that the footage is made of, in frame order. */
  files: InputFile[];
}

/**
 * Opens one video, a set of frames, a file of many pictures or a still. Zips must be expanded first. `frameCount` is
 * that of a project whose masks are on these frames.
 */
export async function findFootage(job: Job, files: InputFile[], frameCount?: number): Promise<OpenedFootage> {
  const visible = files.filter((file) => !isSystemFile(file.path));
  const named = footageFiles(files);
  if (named.length === 0) throw new InputError(await whyNoFootage(visible));
  const opened = await openNamed(job, named, frameCount);
  const kept = new Set(opened.files);
  const leftOut = visible.filter((file) => !kept.has(file));
  if (leftOut.length > 0) opened.footage.info.notes.push(`Left out: ${listFiles(leftOut)}.`);
  return opened;
}

/** For a project's own files, which must give the frames that its masks are on, whatever would be chosen today. */
export async function reopenFootage(job: Job, files: InputFile[], frameCount: number): Promise<OpenedFootage> {
  const arePictures = files.length === frameCount && files.every(({ path }) => isPictureName(path));
  if (!arePictures) return findFootage(job, files, frameCount);
  return (await openFileGrid(job, files, frameCount)) ?? { footage: await openFrameSet(job, files), files };
}

async function openNamed(job: Job, files: InputFile[], frameCount?: number): Promise<OpenedFootage> {
  const [first] = files;
  if (!isPictureName(first.path) && !(await sniffPicture(await first.blob()))) {
    // The video libraries are large, and sets of frames do without them.
    const { openVideo } = await import('./video/open-video.ts');
    const footage = await openVideo(job, first).catch(async (error: unknown) => {
      throw error instanceof InputError && (await unsupportedIn(files))
        ? new InputError(await whyNoFootage(files))
        : error;
    });
    return { footage, files };
  }
  const grid = files.length > 1 && (await openFileGrid(job, files, frameCount));
  if (grid) return grid;
  const stacks = new Map<InputFile, Stack>();
  for (const file of surveyed(files)) {
    const stack = await openStack(job, file);
    if (stack) stacks.set(file, stack);
  }
  // A file of many pictures is the footage, unless it is a preview beside as many frames.
  const stills = files.filter((file) => !stacks.has(file));
  const areMost = stacks.size * 2 > surveyed(files).length;
  const main = [...stacks].find(([, { count }]) => areMost || count > stills.length);
  for (const stack of stacks.values()) if (stack !== main?.[1] && 'animation' in stack) stack.animation.close();
  if (main) return { footage: await stackFootage(job, ...main, frameCount), files: [main[0]] };
  // One picture may still have channels to choose from.
  const lone = stills.length === 1 && (await openFileGrid(job, stills, frameCount));
  return lone || { footage: await openFrameSet(job, stills), files: stills };
}

async function whyNoFootage(files: InputFile[]): Promise<string> {
  const wanted = 'a video, or frames as JPEG, PNG, WebP, BMP, TIFF, AVIF, EXR or DPX';
  if (files.length === 0) return `There are no files to open. Give ${wanted}.`;
  const known = await unsupportedIn(files);
  return `${known ? known.problem : `There is no footage in ${listFiles(files)}.`} Give ${wanted}.`;
}

function listFiles(files: InputFile[]): string {
  const named = files.slice(0, 3).map((file) => file.path);
  return named.join(', ') + (files.length > named.length ? ` and ${files.length - named.length} more` : '');
}
