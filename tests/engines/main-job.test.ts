import { readFileSync, rmSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { expect, onTestFinished, test } from 'vitest';
import { appFolder } from '../../cli/paths.ts';
import { startServer } from '../../cli/server.ts';
import type { Box } from '../../src/base/geometry.ts';
import { decodeIndexedPng } from '../../src/masks/png.ts';
import type { Driver, DriverOptions } from '../support/engines/driver.ts';
import { Person } from '../support/engines/person.ts';
import { launchFirefox, REMOTE_HOST } from '../support/engines/puppeteer.ts';
import * as scene from '../support/engines/scene.ts';
import { launchWebKit } from '../support/engines/webkit.ts';
import { readSite, startStaticHost } from '../support/static-host.ts';

const { blueSquare, FRAMES, redSquare, SIZE } = scene;

/** To and fro over the blue square. */
const STROKE = [8, 18, 28, 38, 48, 56].flatMap((down, row) => {
  const { x, y, width } = blueSquare(0);
  return (row % 2 ? [width - 8, 8] : [8, width - 8]).map((across) => ({ x: x + across, y: y + down }));
});

function overlap(png: Uint8Array, id: number, square: Box): number {
  const { data, width, height } = decodeIndexedPng(png, 'A mask');
  expect({ width, height }).toEqual(SIZE);
  const both = data.filter((label, pixel) => label === id && scene.holds(square, pixel)).length;
  const either = data.filter((label, pixel) => label === id || scene.holds(square, pixel)).length;
  return both / either;
}

function expectMasks(zip: string): Uint8Array[] {
  const files = Object.entries(unzipSync(readFileSync(zip))).filter(([path]) => path.endsWith('.png'));
  const masks = files.sort(([a], [b]) => a.localeCompare(b)).map(([, png]) => png);
  expect(masks).toHaveLength(FRAMES);
  // A mask that stayed where it was drawn would score 0.6 on the last frame.
  for (const [frame, png] of masks.entries()) {
    expect(overlap(png, 1, redSquare(frame))).toBeGreaterThan(0.8);
    expect(overlap(png, 2, blueSquare(frame))).toBeGreaterThan(0.8);
  }
  return masks.map((png) => decodeIndexedPng(png, 'A mask').data);
}

function storedMasks(project: string) {
  return Object.entries(unzipSync(readFileSync(project))).filter(([path]) => path.startsWith('masks/'));
}

async function doMainJob(driver: Driver, person: Person, folder: string): Promise<void> {
  const clip = scene.drawSquares(folder);
  await person.drop(clip);
  await person.chooseFastQuality();
  await person.mark(SIZE, [scene.centreOf(redSquare(0))]);
  await person.press('Add object');
  await person.reads('Object 2');
  await driver.key('b');
  await person.mark(SIZE, STROKE);
  await person.propagate();
  await driver.reload();
  await person.settled();

  const zip = await person.export('Training data', 'masks');
  const masks = expectMasks(zip);
  // Its name is needed again.
  rmSync(zip);
  const project = await person.export('Backup', 'project');
  expect(storedMasks(project)).toHaveLength(FRAMES);
  expect(Buffer.from(unzipSync(readFileSync(project))['footage/squares.mp4'])).toEqual(readFileSync(clip));

  await person.goHome();
  await person.drop(project);
  expect(storedMasks(await person.download(() => person.press('Back up')))).toEqual(storedMasks(project));
  expect(expectMasks(await person.export('Training data', 'masks'))).toEqual(masks);
}

async function start<Kind extends Driver>(launch: (options: DriverOptions) => Promise<Kind>) {
  const folder = scene.temporaryFolder();
  const driver = await launch({ folder });
  onTestFinished(() => driver.close());
  return { driver, folder, person: new Person(driver, folder) };
}

test.each<[string, (options: DriverOptions) => Promise<Driver>]>([
  ['Firefox', launchFirefox],
  ['a private Firefox window', (options) => launchFirefox({ ...options, isPrivate: true })],
  ['WebKit', launchWebKit],
  [
    'a private WebKit window without shared memory',
    (options) => launchWebKit({ ...options, isPrivate: true, hasSharedMemory: false }),
  ],
])('the main job works in %s', async (_, launch) => {
  const server = await startServer();
  onTestFinished(server.close);
  const { driver, folder, person } = await start(launch);
  await driver.goto(server.url);
  await doMainJob(driver, person, folder);
});

test('the main job works in Firefox offline, after one visit to a host that sends no headers', async () => {
  const host = await startStaticHost(readSite(appFolder()));
  onTestFinished(host.stop);
  const { driver, folder, person } = await start(launchFirefox);
  await driver.goto(host.url.replace('127.0.0.1', REMOTE_HOST));
  await person.reads('Ready offline');
  host.stop();
  await driver.workOffline();
  await driver.reload();
  expect(await driver.run(() => navigator.onLine)).toBe(false);
  await doMainJob(driver, person, folder);
});
