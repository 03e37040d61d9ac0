import { type Database, transact } from './database.ts';
import type { DetectionRecord } from './records.ts';

/** What the detector saw in one project. It follows from the footage, so it is no undo step, and in no project file. */
export class Detections {
  readonly #database: Database;
  readonly #project: string;

  constructor(database: Database, project: string) {
    this.#database = database;
    this.#project = project;
  }

  on(frame: number): Promise<DetectionRecord | undefined> {
    return this.#database.get('detections', [this.#project, frame]);
  }

  async put(frame: number, record: DetectionRecord): Promise<void> {
    await transact(this.#database, ['detections'], (transaction) =>
      transaction.objectStore('detections').put(record, [this.#project, frame]),
    );
  }

  tracks(): Promise<object[] | undefined> {
    return this.#database.get('tracks', this.#project);
  }

  async putTracks(tracks: object[]): Promise<void> {
    await transact(this.#database, ['tracks'], (transaction) =>
      transaction.objectStore('tracks').put(tracks, this.#project),
    );
  }
}
