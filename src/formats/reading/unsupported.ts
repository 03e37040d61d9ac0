/** Formats that are recognised and not read, so that they can be refused by name. */
import { extensionOf, type InputFile } from '../../base/files.ts';
import { readText } from '../files/text.ts';

const AS_PICTURES = 'Save the masks as PNG or TIFF.';
const AS_COCO = 'Export the labels as COCO, or the masks as PNG.';
/** More files than this of one folder are seldom of another kind. */
const INSPECTED_FILES = 20;

const BY_EXTENSION: [extensions: string, name: string, advice?: string][] = [
  ['nii', 'NIfTI'],
  ['nrrd', 'NRRD'],
  ['mha mhd', 'MetaImage'],
  ['dcm', 'DICOM'],
  ['h5 hdf5', 'HDF5'],
  ['mat', 'a MATLAB file'],
  ['pkl pickle', 'a Python pickle'],
  ['roi', 'an ImageJ ROI'],
  ['psd psb', 'a Photoshop document'],
  ['xcf', 'a GIMP document'],
  ['kra', 'a Krita document'],
  ['heic heif', 'HEIF'],
  ['jxl', 'JPEG XL'],
  ['svg', 'SVG'],
  ['7z rar tar tgz xz bz2 zst', 'an archive other than a zip', 'Unpack it first.'],
  ['geojson', 'GeoJSON', AS_COCO],
  ['tfrecord record', 'TFRecord', AS_COCO],
];

/** All of a format's signs must be in the text. */
const BY_CONTENT: [extensions: string, name: string, ...signs: RegExp[]][] = [
  ['xml', 'Pascal VOC XML', /<annotation[\s>]/, /<bndbox>|<segmented>/],
  ['xml', "the XML of MIT's LabelMe web tool", /<annotation[\s>]/, /<pt>|<imagesize>/],
  ['json csv', "VGG Image Annotator's format", /shape_attributes|"_via_/],
  ['json', "Supervisely's format", /"geometryType"|"classTitle"/],
  ['json', "Datumaro's format", /"items"/, /"categories"/, /"label_id"|"dm_format_version"/],
  ['json', "a CVAT backup's JSON", /"tracks"/, /"shapes"/, /"tags"/],
  ['json', "V7 Darwin's JSON", /darwin/i, /"annotations"/],
  ['json ndjson jsonl', "Labelbox's format", /"data_row"|"DataRow ID"/],
  ['json', "Cityscapes' polygon JSON", /"imgHeight"/, /"polygon"/],
  ['json', "BDD100K's Scalabel JSON", /"poly2d"|"box2d"/],
  ['json', "SA-1B's JSON", /"predicted_iou"/, /"segmentation"/],
  ['json', "Create ML's JSON", /"coordinates"/, /"annotations?"/, /"image(filename)?"/],
  ['json', 'GeoJSON', /"Feature(Collection)?"/, /"geometry"/],
  ['json', 'a list of COCO results, which names no files', /^\s*\[/, /"image_id"/, /"score"/],
  ['txt', "KITTI's list of boxes", /^\s*(\d+ -?\d+ )?[A-Za-z_]+( -?[\d.]+){14}/],
  ['txt', "DOTA's list of boxes", /^([\d.]+ ){8}[a-z-]+ \d\s*$/m],
];

/** The first of these files whose format is known and not supported. The advice is for masks. */
export async function unsupportedIn(files: InputFile[]): Promise<{ problem: string; advice: string } | undefined> {
  const refuse = ({ path }: InputFile, name: string, advice: string) => ({
    problem: `${path} is ${name}, which is not supported.`,
    advice,
  });
  const has = (extensions: string, { path }: InputFile): boolean =>
    extensions.split(' ').includes(extensionOf(path.replace(/\.gz$/i, '')));
  const texts = files.filter((file) => BY_CONTENT.some(([extensions]) => has(extensions, file)));
  for (const file of texts.slice(0, INSPECTED_FILES)) {
    const text = await readText(file).catch(() => '');
    const known = BY_CONTENT.find(
      ([extensions, , ...signs]) => has(extensions, file) && signs.every((sign) => sign.test(text)),
    );
    if (known) return refuse(file, known[1], AS_COCO);
  }
  for (const [extensions, name, advice = AS_PICTURES] of BY_EXTENSION) {
    const file = files.find((each) => has(extensions, each));
    if (file) return refuse(file, name, advice);
  }
  return undefined;
}
