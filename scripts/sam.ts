/** Writes SAM 2.1 tiny, in 8 bits, into public/models. If it cannot be had, writes why, and the app does without. */
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '../src/base/errors.ts';
import { SAM_EXCUSE, SAM_FILE, slimSam } from '../src/networks/sam/shipped-weights.ts';
import { adviceFor, ensureModel, inModels, type PublishedModel } from './model-files.ts';

const SAM: PublishedModel = {
  label: 'SAM 2.1, facebook/sam2.1-hiera-tiny (156 MB, once)',
  repository: 'facebook/sam2.1-hiera-tiny',
  revision: 'de431c4043854a71d8101e17995dfe596bf101a5',
  sha256: '48c14467e5cf9e51870511feb72c89688e82dd74523142c0538b663e193ac2a7',
  variable: 'MASKREEL_SAM',
  slim: slimSam,
  slimSha256: 'a65ae466b5d9818ab78b19bfbc19c144bf81bb2658b0385d9bf0deae242da35a',
};

const folder = process.argv[2] ?? inModels('');
try {
  await ensureModel(SAM, join(folder, SAM_FILE));
  await rm(join(folder, SAM_EXCUSE), { force: true });
} catch (error) {
  const missing = `it could not be downloaded when the app was built (${messageOf(error)})`;
  await mkdir(folder, { recursive: true });
  await rm(join(folder, SAM_FILE), { force: true });
  await writeFile(join(folder, SAM_EXCUSE), JSON.stringify({ missing }));
  console.error(`Could not get SAM 2.1: ${messageOf(error)}.`);
  console.error(`Maskreel will use its light model, whose masks are less accurate.\n${adviceFor(SAM)}`);
}
