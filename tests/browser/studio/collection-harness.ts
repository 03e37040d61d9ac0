import { unzipSync } from 'fflate';
import type { NamedBlob } from '../../../src/base/files.ts';
import type { DatasetRequest } from '../../../src/studio/collections/contract.ts';
import { frameFiles, job, maskFile, square, startTab } from './harness.ts';

const FRAMES = 4;
export const text = (path: string, content: string): NamedBlob => ({ path, blob: new Blob([content]) });
export const decode = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

/** DAVIS-style. The `marked` sequences have object 1 on their first frame. */
export function dataset(names: string[], marked = names): NamedBlob[] {
  return [
    ...names.flatMap((name) =>
      frameFiles(FRAMES).map(({ path, blob }) => ({ path: path.replace('shot', `set/JPEGImages/${name}`), blob })),
    ),
    ...marked.map((name) => maskFile(`set/Annotations/${name}/1001.png`, { 1: square(4, 4) })),
  ];
}

export async function inTab(id: string, database: string) {
  const tab = await startTab(database);
  return withCollection(tab, id);
}

function withCollection(tab: Awaited<ReturnType<typeof startTab>>, id: string) {
  const { studio } = tab;
  const view = () => studio.viewCollection(id);
  const clip = async (name: string) => (await view()).clips.find((one) => one.name === name)!.id;
  return {
    ...tab,
    id,
    view,
    clip,
    open: async (name: string) => studio.openProject(await clip(name)),
    states: async () => (await view()).clips.map(({ state }) => state),
    classes: async () => (await view()).classes.map(({ name }) => name),
    async classify(name: string, category: string) {
      await studio.openProject(await clip(name));
      await studio.updateObject(1, { category });
      await studio.closeProject();
    },
    async exported(format: string, request?: DatasetRequest) {
      const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
      const [report, blob] = await Promise.all([
        studio.exportCollection(job, id, format, writable, request),
        new Response(readable).blob(),
      ]);
      return { report, blob, files: unzipSync(await blob.bytes()) };
    },
  };
}

export async function startCollection(files: NamedBlob[], least = 2) {
  const tab = await startTab();
  const { id, notes } = (await tab.studio.createCollection(files, least))!;
  await tab.studio.readClips(job, id);
  return { ...withCollection(tab, id), notes };
}
