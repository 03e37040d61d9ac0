/**
 * How the time of a stroke and of its undo grows with a project: from the release of the button or key until the page
 * says Saved and shows the result. Every object is tracked on every frame, so each stroke makes a whole lane stale.
 * Run `npm run build`, then `npx tsx benchmarks/edits.ts`. It needs ffmpeg, and fails past the target.
 */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { joinBytes } from '../src/base/blobs.ts';
import { encodeGreyPng } from '../src/masks/png.ts';
import { newObject } from '../src/studio/editing/objects.ts';
import { MANIFEST_PATH, PATHS } from '../src/studio/project-file/manifest.ts';
import { openApp, type RunningApp } from '../tests/support/browser.ts';
import { EditorPage, withholdModel } from '../tests/support/e2e-editor.ts';

const SIZE = { width: 854, height: 480 };
const SIDE = 28;
const PROJECTS = [
  { frames: 300, objects: 3 },
  { frames: 3000, objects: 3 },
  { frames: 300, objects: 300 },
];
const ROUNDS = 21;
const TARGET = 1.5;

function writeProject(folder: string, { frames, objects }: (typeof PROJECTS)[0]): string {
  const [video, file] = [join(folder, 'clip.mp4'), join(folder, 'clip.maskreel')];
  const source = `color=gray:size=${SIZE.width}x${SIZE.height}:rate=25`;
  execFileSync('ffmpeg', [
    '-v',
    'error',
    '-y',
    '-f',
    'lavfi',
    '-i',
    source,
    '-frames:v',
    `${frames}`,
    '-preset',
    'ultrafast',
    video,
  ]);
  const png = encodeGreyPng({ width: SIDE, height: SIDE, data: new Uint8Array(SIDE * SIDE).fill(255) });
  const ids = Array.from({ length: objects }, (_, index) => index + 1);
  const all = Array.from({ length: frames }, (_, frame) => frame);
  const masksOn = (frame: number) =>
    ids.map((object) => {
      const box = { x: 32 * (object % 25), y: 32 * Math.floor(object / 25), width: SIDE, height: SIDE };
      return { object, state: frame === 0 ? 'reference' : 'predicted', pixels: { box, png: png.length, soft: 0 } };
    });
  const timing = { frameNames: all.map(String), timestamps: all.map((frame) => frame / 25), duration: frames / 25 };
  const manifest = {
    format: 'maskreel-project',
    version: 2,
    name: 'clip',
    footage: { kind: 'video', name: 'clip', ...SIZE, ...timing, hasSound: false, files: ['clip.mp4'] },
    objects: ids.map((id) => newObject(id)),
    settings: {},
    suggestions: [],
    models: [],
    frames: all.map((frame) => ({ frame, masks: masksOn(frame) })),
  };
  const masks = joinBytes(ids.map(() => png));
  const entries = {
    [MANIFEST_PATH]: strToU8(JSON.stringify(manifest)),
    [PATHS.footage('clip.mp4')]: readFileSync(video),
    ...Object.fromEntries(all.map((frame) => [PATHS.masks(frame), masks])),
  };
  writeFileSync(file, zipSync(entries, { level: 0 }));
  return file;
}

/** From an event until the last change to the save status or the stage's busy flag, as the page itself sees them. */
async function timeAfter(editor: EditorPage, event: string, act: () => Promise<void>): Promise<number> {
  const times = await editor.page.evaluateHandle((type) => {
    const seen = { began: 0, ended: 0, observer: new MutationObserver(() => (seen.ended = performance.now())) };
    addEventListener(type, () => (seen.began = performance.now()), { capture: true, once: true });
    seen.observer.observe(document.querySelector('[aria-label=Saving]')!, {
      subtree: true,
      childList: true,
      characterData: true,
    });
    seen.observer.observe(document.querySelector('[aria-label=Picture]')!, { attributeFilter: ['aria-busy'] });
    return seen;
  }, event);
  await act();
  // Playwright's own queries would run on the thread being measured.
  await editor.page.waitForTimeout(500);
  await editor.settled();
  return times.evaluate(({ began, ended, observer }) => (observer.disconnect(), ended - began));
}

const ACTIONS = ['stroke', 'undo'] as const;
type Times = Record<(typeof ACTIONS)[number], number>;

async function strokeAndUndo(editor: EditorPage): Promise<Times> {
  const { mouse, keyboard } = editor.page;
  const [from, to] = [await editor.onScreen({ x: 40, y: 20 }), await editor.onScreen({ x: 90, y: 60 })];
  await mouse.move(from.x, from.y);
  await mouse.down();
  await mouse.move(to.x, to.y, { steps: 4 });
  const stroke = await timeAfter(editor, 'pointerup', () => mouse.up());
  await keyboard.down('Control');
  const undo = await timeAfter(editor, 'keydown', () => keyboard.press('z'));
  await keyboard.up('Control');
  return { stroke, undo };
}

const folder = mkdtempSync(join(tmpdir(), 'edits-'));
const apps: RunningApp[] = [];
try {
  const editors: EditorPage[] = [];
  for (const project of PROJECTS) {
    apps.push(await openApp());
    const editor = new EditorPage(apps.at(-1)!.page, SIZE);
    await withholdModel(editor.page);
    await editor.open(writeProject(folder, project));
    await editor.goTo(10);
    await editor.press('b');
    editors.push(editor);
  }
  // In turns, so that a change in the machine's pace meets all three alike.
  const times = editors.map((): Times[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, editor] of editors.entries()) times[index].push(await strokeAndUndo(editor));
  }
  for (const [index, { frames, objects }] of PROJECTS.entries()) {
    const columns = ACTIONS.map((action) => {
      const [own, base] = [times[index], times[0]].map(
        (all) => all.map((one) => one[action]).sort((a, b) => a - b)[ROUNDS >> 1],
      );
      if (own / base > TARGET) process.exitCode = 1;
      return `${action} ${own.toFixed(1)} ms (${(own / base).toFixed(2)} times)`;
    });
    console.log(`${frames} frames, ${objects} objects: ${columns.join(', ')}`);
  }
} finally {
  for (const app of apps) await app.close();
  rmSync(folder, { recursive: true });
}
