/**
 * Looks for hangs in Firefox: rounds of "home, drop a video, click at once, propagate". Keep every core busy meanwhile.
 * Every fifth round begins in a new profile, where the app is still saving itself for offline use, and the rounds
 * between alternate with and without a reload.
 *
 *     npx tsx benchmarks/firefox-rounds.ts [ROUNDS]
 */
import { ensureApp } from '../cli/build-app.ts';
import { startServer } from '../cli/server.ts';
import { cleanUpOnSignals } from '../cli/temporary.ts';
import { messageOf } from '../src/base/errors.ts';
import { Person } from '../tests/support/engines/person.ts';
import { launchFirefox } from '../tests/support/engines/puppeteer.ts';
import { centreOf, drawSquares, redSquare, SIZE, temporaryFolder } from '../tests/support/engines/scene.ts';

const ROUNDS = Number(process.argv[2] ?? 50);
const ROUNDS_IN_A_PROFILE = 5;

cleanUpOnSignals();
await ensureApp();
const server = await startServer();
const clip = drawSquares(temporaryFolder());
let [round, failures] = [0, 0];

while (round < ROUNDS) {
  const folder = temporaryFolder();
  const driver = await launchFirefox({ folder });
  const person = new Person(driver, folder);
  try {
    await driver.goto(server.url);
    do {
      const began = performance.now();
      round++;
      await person.drop(clip);
      await person.chooseFastQuality();
      await person.mark(SIZE, [centreOf(redSquare(0))]);
      await person.propagate();
      await person.goHome();
      if (round % 2 === 0) await driver.reload();
      console.log(`Round ${round}: ${((performance.now() - began) / 1000).toFixed(0)} s`);
    } while (round < ROUNDS && round % ROUNDS_IN_A_PROFILE !== 0);
  } catch (error) {
    failures++;
    console.log(`Round ${round} FAILED: ${messageOf(error)}`);
  } finally {
    await driver.close();
  }
}
await server.close();
console.log(`${failures} of ${ROUNDS} rounds hung or failed.`);
process.exitCode = failures > 0 ? 1 : 0;
