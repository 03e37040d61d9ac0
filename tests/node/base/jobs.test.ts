import { once } from 'node:events';
import { expect, test, vi } from 'vitest';
import { Job } from '../../../src/base/job.ts';
import { expose, wrap } from '../../../src/base/rpc.ts';

test('a job’s channel closes when its call ends, after the last report has come through', async ({
  onTestFinished,
}) => {
  const { port1, port2 } = new MessageChannel();
  const ofJob = new MessageChannel();
  onTestFinished(() => {
    vi.unstubAllGlobals();
    port1.close();
  });
  vi.stubGlobal('MessageChannel', function () {
    return ofJob;
  });
  const closed = once(ofJob.port1, 'close');
  const api = { work: (job: Job) => job.advance('Working', 1, 1) };
  const report = vi.fn();
  expose(api, port1);
  await wrap<typeof api>(port2).work(new Job(undefined, report));
  await closed;
  expect(report.mock.calls).toEqual([[{ stage: 'Working', done: 1, total: 1 }]]);
});
