/** Writes the light model's backbone, the first blocks of DINOv2-S, into public/models. */
import { messageOf } from '../src/base/errors.ts';
import { BACKBONE_FILE, slimBackbone } from '../src/networks/light/backbone/weights.ts';
import { adviceFor, ensureModel, inModels, type PublishedModel } from './model-files.ts';

const BACKBONE: PublishedModel = {
  label: 'the backbone, facebook/dinov2-small (88 MB, once)',
  repository: 'facebook/dinov2-small',
  revision: 'ed25f3a31f01632728cabb09d1542f84ab7b0056',
  sha256: 'ae1e99fcefd534ed978cdeb8326f08030c96e28b7a81ffcbc98a857c84d14be1',
  variable: 'MASKREEL_BACKBONE',
  slim: slimBackbone,
  slimSha256: 'cdd5609ef6f88d8518c6d5cd853f54c95f9e429f690c62b031e8486290071491',
};

await ensureModel(BACKBONE, process.argv[2] ?? inModels(BACKBONE_FILE)).catch((error) => {
  console.error(`Could not get the backbone: ${messageOf(error)}.\n${adviceFor(BACKBONE)}`);
  process.exitCode = 1;
});
