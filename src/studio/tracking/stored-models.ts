import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import type { Job } from '../../base/job.ts';
import type { EngineSettings } from '../../engine/contract.ts';
import { type Database, transact } from '../../workspace/database.ts';
import type { ModelRecord, StoredBlob } from '../../workspace/records.ts';
import { fromStored, toStored } from '../../workspace/stored-blobs.ts';
import type { ProjectSettings, StoredModel } from '../contract.ts';
import { MODEL_ROLES } from '../settings.ts';

const HASHED_AT_ONCE = 8 * 2 ** 20;

/** The checkpoints that the user has added. All projects share them. */
export class StoredModels {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  async list(): Promise<StoredModel[]> {
    return (await this.#database.getAll('models')).map(describe).sort((a, b) => a.name.localeCompare(b.name));
  }

  async get(id: string | undefined): Promise<ModelRecord | undefined> {
    const model = id === undefined ? undefined : await this.#database.get('models', id);
    return model && { ...model, blob: fromStored(model.blob) };
  }

  async put(model: ModelRecord): Promise<StoredModel> {
    const stored = { ...model, blob: await toStored(this.#database, model.blob) };
    await transact(this.#database, ['models'], (transaction) =>
      transaction.objectStore('models').put(stored, model.id),
    );
    return describe(model);
  }

  delete(id: string): Promise<void> {
    return this.#database.delete('models', id);
  }

  /** The roles for which these settings name a model that has since been deleted. */
  async missing(settings: ProjectSettings): Promise<(typeof MODEL_ROLES)[number][]> {
    const stored = await this.#database.getAllKeys('models');
    return MODEL_ROLES.filter((role) => settings[role] !== undefined && !stored.includes(settings[role]));
  }

  async engineSettings(settings: ProjectSettings): Promise<EngineSettings> {
    const { quality, memory, mirror, scales, augmentReferences } = settings;
    const result: EngineSettings = { quality, memory, mirror, scales, augmentReferences };
    for (const role of MODEL_ROLES) {
      const model = await this.get(settings[role]);
      if (model) result[role] = { id: model.id, name: model.name, blob: model.blob };
    }
    return result;
  }
}

/** A model's id: its SHA-256, read in pieces. */
export async function modelId(job: Job, blob: Blob): Promise<string> {
  const hash = sha256.create();
  for (let start = 0; start < blob.size; start += HASHED_AT_ONCE) {
    job.advance('Reading the model', start, blob.size);
    hash.update(new Uint8Array(await blob.slice(start, start + HASHED_AT_ONCE).arrayBuffer()));
  }
  return bytesToHex(hash.digest());
}

function describe({ blob, ...model }: ModelRecord<StoredBlob>): StoredModel {
  return { ...model, bytes: blob.size };
}
