import { Job, type Progress } from '../../base/job.ts';

/** A job whose whole progress is reported as `size` more of `whole`. Other stages than `only` pass as they are. */
export function shareOf(job: Job, whole: Progress, size: number, only?: string): Job {
  job.report(whole);
  return new Job(job.signal, (progress) => {
    if (only !== undefined && progress.stage !== only) return job.report(progress);
    job.report({ ...whole, done: whole.done + Math.floor((size * progress.done) / Math.max(1, progress.total)) });
  });
}
