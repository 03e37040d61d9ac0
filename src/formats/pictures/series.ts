/**
 * Pictures may come in several series over the same frames: folders, or names with different endings. Those are either
 * one object each, or renderings of the same labels, of which one is enough.
 */
import { InputError } from '../../base/errors.ts';
import { baseName, compareNames } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import type { ClipLayout, ImportOptions, MaskImport } from '../contract.ts';
import { namesAnObject, wordsOf } from '../reading/name-numbers.ts';
import { groupBy, parseObjectFolder } from '../files/names.ts';
import { listSome } from '../reading/wording.ts';
import { importLayers } from './import-layers.ts';
import { bothOnOneFrame, importPictures } from './import-pictures.ts';
import { stackLayers } from './layers.ts';
import { PhotographError } from './survey.ts';
import type { PlacedPicture } from './types.ts';

interface Series {
  /** Its folder's name, or what its files' names have in common. */
  name: string;
  folder: string;
  pictures: PlacedPicture[];
}

interface ReadSeries extends Series {
  masks: MaskImport;
}

/** Words for a picture that is made to be looked at. */
const VIEW =
  /(^| )(viz|vis|overlays?|previews?|blend(ed)?|human|thumb(nail)?s?|img|images?|rgb|fgr|com|comp|composite|composition)( |$)|visuali[sz]/;
/** Words for a rendering of all the labels, from the least to the most telling. */
const RENDERINGS = [/colou?r|palette|binary/, /class|semantic|label|machine|index|watershed/, /instance|objects?$/];
const NUMBERED_FOLDER = /^(obj(ect)?[-_ ]?)?\d{1,5}$/i;
/** Unless frames repeat, a folder of such a name is more often a year or a run of frames than an object. */
const LONG_NUMBER = /^\d{4,}$/;
/** The share of its pixels that a rendering has in common with another of the same labels. */
const SAME_LABELS = 0.9;
const COMPARED_FRAMES = 3;

/** `unused` has the paths of the series that were passed over. */
export async function importSeries(
  job: Job,
  pictures: PlacedPicture[],
  clip: ClipLayout,
  options: ImportOptions,
): Promise<{ masks: MaskImport; unused: Set<string> }> {
  if (pictures.some(({ layers }) => layers))
    return { masks: await importLayers(job, pictures, clip), unused: new Set() };
  const all = splitSeries(pictures);
  const areOurs = all.every(({ name }) => parseObjectFolder(name));
  if (all.length === 1 && !areOurs)
    return { masks: await importPictures(job, pictures, clip, options), unused: new Set() };

  const isView = ({ name }: Series): boolean => !areOurs && VIEW.test(wordsOf(name));
  const views = all.every(isView) ? [] : all.filter(isView);
  let read: ReadSeries[] = [];
  for (const series of all.filter((each) => !views.includes(each))) {
    try {
      const known = areOurs ? 'mattes' : isObject(series) ? 'one object' : undefined;
      read.push({ ...series, masks: await importPictures(job, series.pictures, clip, options, known) });
    } catch (error) {
      if (!(error instanceof PhotographError) || views.push(series) === all.length) throw error;
    }
  }
  const notes = views.length > 0 ? [`Not taken for masks: ${namesOf(views)}.`] : [];
  if (!areOurs) {
    const kept = await withoutRenderings(read, clip);
    const dropped = read.filter((series) => !kept.includes(series));
    if (dropped.length > 0)
      notes.push(`${namesOf(kept)} was read, and not ${namesOf(dropped)}, taken to show the same labels.`);
    read = kept;
  }
  const masks = read.length === 1 && !areOurs ? read[0].masks : stackLayers(read, clip);
  const unused = all.filter(({ pictures }) => !read.some((series) => series.pictures === pictures));
  const paths = unused.flatMap(({ pictures }) => pictures.map(({ path }) => path));
  return { masks: { ...masks, notes: [...notes, ...masks.notes] }, unused: new Set(paths) };
}

function namesOf(series: Series[]): string {
  return listSome(series.map(({ name }) => `"${name}"`));
}

function repeatFrames(pictures: PlacedPicture[]): boolean {
  return new Set(pictures.map(({ frame }) => frame)).size < pictures.length;
}

/** One series, unless frames repeat or the names tell of objects. */
function splitSeries(pictures: PlacedPicture[]): Series[] {
  const folders = [...groupBy(pictures, ({ folder }) => folder)].sort(([a], [b]) => compareNames(a, b));
  const isShared = new Set(folders.map(([folder]) => baseName(folder))).size < folders.length;
  const all = folders.flatMap(([folder, own]): Series[] => {
    const folderName = isShared ? folder : baseName(folder);
    const endings = [...groupBy(own, ({ rest }) => rest)].sort(([a], [b]) => compareNames(a, b));
    const splits = endings.length > 1 && (repeatFrames(own) || endings.every(([rest]) => namesAnObject(rest)));
    if (!splits) return [{ name: folderName, folder, pictures: own }];
    const prefix = folders.length > 1 ? `${folderName} ` : '';
    return endings.map(([rest, pictures]) => ({
      name: prefix + (rest.replace(/^tag /, '') || 'plain'),
      folder,
      pictures,
    }));
  });
  const areObjects =
    all.length > folders.length ||
    pictures[0].folderIsObject ||
    all.every(({ name }) => (NUMBERED_FOLDER.test(name) && !LONG_NUMBER.test(name)) || parseObjectFolder(name));
  return areObjects || repeatFrames(pictures) ? all : [{ name: '', folder: '', pictures }];
}

function isObject({ name, pictures }: Series): boolean {
  return NUMBERED_FOLDER.test(name) || namesAnObject(pictures[0].rest);
}

function rankOf({ name }: Series): number {
  return RENDERINGS.findLastIndex((words) => words.test(wordsOf(name)));
}

/** Throws where nothing tells which of two series to take. */
async function withoutRenderings(all: ReadSeries[], clip: ClipLayout): Promise<ReadSeries[]> {
  const count = ({ masks }: ReadSeries): number => masks.objects.length;
  const ranked = all.toSorted((a, b) => count(b) - count(a) || rankOf(b) - rankOf(a));
  const whole = count(ranked[0]) > 1 ? ranked.filter((series) => count(series) > 1) : [];
  // Of class and instance pictures, the instances are wanted even if there are more classes.
  const best = whole.find((series) => rankOf(series) === RENDERINGS.length - 1) ?? whole.at(0);
  const kept = best ? [best] : [];
  for (const series of ranked.filter((each) => each !== best)) {
    let same: ReadSeries | undefined;
    for (const other of best || !isObject(series) ? kept : []) {
      const [within, around] = await sharedPixels(series.masks, other.masks);
      if (within >= SAME_LABELS && (best || around >= SAME_LABELS)) same ??= other;
    }
    const rival = same ?? best;
    if (!rival) {
      kept.push(series);
      continue;
    }
    const isNamed = rankOf(series) >= 0 || rankOf(rival) >= 0;
    if (series.folder === rival.folder && !isNamed) {
      const clash = series.pictures.flatMap((own) =>
        rival.pictures.filter(({ frame }) => frame === own.frame).map((other) => [other, own]),
      );
      if (clash.length > 0) throw bothOnOneFrame(clash[0][0], clash[0][1], clip);
    }
    if (!same && !(rankOf(series) >= 0 && rankOf(rival) >= 0)) {
      throw new InputError(
        `${rival.name} holds masks of several objects, and ${series.name} has other masks of the same frames. Choose one.`,
      );
    }
  }
  return all.filter((series) => kept.includes(series));
}

/** On a few frames that both have: the share of a's pixels that b has too, and the reverse. */
async function sharedPixels(a: MaskImport, b: MaskImport): Promise<[number, number]> {
  const others = new Set(b.frames);
  const common = (a.objects.at(0)?.frames ?? []).filter((frame) => others.has(frame));
  if (a.objects.length === 0) return [1, 0];
  let [both, inA, inB] = [0, 0, 0];
  for (let i = 0; i < common.length; i += Math.ceil(common.length / COMPARED_FRAMES)) {
    const [{ data: first }, { data: second }] = [await a.labels(common[i]), await b.labels(common[i])];
    for (let at = 0; at < first.length; at++) {
      if (first[at]) inA++;
      if (second[at]) inB++;
      if (first[at] && second[at]) both++;
    }
  }
  return [both / (inA || 1), both / (inB || 1)];
}
