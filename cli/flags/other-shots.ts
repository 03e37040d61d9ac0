/** `--other-shots`: what becomes of an object in the shots where it has no reference. */
import { Option } from 'commander';
import type { FrameRange } from '../../src/base/geometry.ts';
import { listSome } from '../../src/formats/reading/wording.ts';
import type { ObjectId } from '../../src/masks/types.ts';
import type { Proposal } from '../../src/studio/contract.ts';
import type { AppPage } from '../browser/app-page.ts';
import { counted, warn } from '../terminal.ts';

const CHOICES = ['ask', 'accept', 'absent', 'track'] as const;
export type OtherShots = (typeof CHOICES)[number];

export function otherShotsOption(): Option {
  return new Option(
    '--other-shots <what>',
    'in a shot where an object has no mask: leave it unsegmented and report it, accept a sure proposal, say that the object ' +
      'is absent, or track across the cuts',
  )
    .choices(CHOICES)
    .default('ask');
}

export async function markAbsentFromUnanswered(app: AppPage, only: ObjectId[] | undefined): Promise<void> {
  for (const [object, shots] of await unansweredShots(app, only)) {
    await app.project(
      'markAbsentFromShots',
      object,
      shots.map(({ first }) => first),
    );
  }
}

/** A shot with no sure proposal stays unanswered. → how many were accepted. */
export async function acceptProposals(app: AppPage, only: ObjectId[] | undefined): Promise<number> {
  const propose = (object: ObjectId, frame: number, wholeShot: boolean): Promise<Proposal | undefined> =>
    app.project('propose', object, frame, { wholeShot, onProgress: app.onProgress });
  const found: Pick<Proposal, 'object' | 'frame' | 'quality'>[] = [];
  for (const [object, shots] of await unansweredShots(app, only)) {
    for (const { first } of shots) {
      const proposal = await propose(object, first, true);
      if (proposal?.isSure) found.push({ object, frame: proposal.frame, quality: proposal.quality });
    }
  }
  // Where two objects were found on one thing, the surer takes it, and the other is then no longer proposed.
  const accepted: string[] = [];
  for (const { object, frame } of found.sort((a, b) => a.frame - b.frame || (b.quality ?? 0) - (a.quality ?? 0))) {
    if (!(await propose(object, frame, false))?.isSure) continue;
    await app.project('acceptProposal', { object, frame });
    accepted.push(`object ${object} on frame ${frame}`);
  }
  if (accepted.length > 0) {
    warn(
      `${app.subject}: accepted ${counted(accepted.length, 'proposal')} unseen, which may be of other things: ${accepted.join(', ')}.`,
    );
  }
  return accepted.length;
}

/** `effect` is what became of their frames. */
export function warnOfUnanswered(name: string, shots: FrameRange[], effect: string): void {
  const frames = listSome(shots.map(({ first, last }) => `${first}-${last}`));
  warn(
    `${name}: an object has no mask to start from in ${counted(shots.length, 'shot')}, whose frames ${effect}: ${frames}. ` +
      'Give a mask in each, or run segment with --other-shots accept, absent or track.',
  );
}

async function unansweredShots(app: AppPage, only: ObjectId[] | undefined): Promise<[ObjectId, FrameRange[]][]> {
  const open = (await app.project('unfinished')).filter(
    ({ object, obstacle }) => !obstacle && (only?.includes(object) ?? true),
  );
  return open.flatMap(({ object, unanswered }) => (unanswered ? [[object, unanswered]] : []));
}
