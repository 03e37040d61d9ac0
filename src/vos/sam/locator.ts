import { mapConcurrently } from '../../base/concurrently.ts';
import { type Box, mapBox, sideOf, type Size } from '../../base/geometry.ts';
import type { ObjectId } from '../../masks/types.ts';
import { type MemoryBank, type SamGraphs, TOKEN } from '../../networks/sam/contract.ts';
import { TensorScope } from '../../runtime/tensor.ts';
import type { ClipFrames } from '../contract.ts';
import { coloursOfPrediction, familiarity } from './colours.ts';
import { chooseCrops } from './crops.ts';
import type { EmbeddingCache } from './embedding-cache.ts';
import type { GivenMaskEncoder } from './given-masks.ts';
import { firstLook, type Look, nextLook } from './looks.ts';
import type { MemoryEntry } from './memory.ts';
import { type Claimant, trespassers } from './non-overlap.ts';
import { blanked, credibilityOf, type Prediction, predictionOf } from './prediction.ts';
import { asProposal, judge, LEAST_SCORE, type Verdict } from './redetection.ts';
import type { References } from './references.ts';
import { type Framed, framed, type View } from './rois.ts';
import type { SamSettings } from './settings.ts';
import type { Track } from './track.ts';

/** Enough to go from a steady look to one with the surroundings, a narrow one, the whole frame, and a close one. */
const MOST_LOOKS = 5;
/** A GPU takes them in one run. On a CPU, one is prepared or read back while the network has another. */
export const OBJECTS_AT_ONCE = 16;

export type Predictions = Map<ObjectId, Prediction>;

interface Parts {
  graphs: SamGraphs;
  settings: SamSettings;
  clip: ClipFrames;
  source: Size;
  guessesAhead: boolean;
  cache: EmbeddingCache;
  given: GivenMaskEncoder;
  references: References;
  tracks: ReadonlyMap<ObjectId, Track>;
}

/** Which thing is it, and is it there? Looks for each object until it is found, or has nowhere left to be. */
export class Locator {
  readonly #parts: Parts;
  readonly #grid: Size;
  #lastViews: View[] = [];

  constructor(parts: Parts) {
    this.#parts = parts;
    this.#grid = { width: parts.graphs.side / TOKEN, height: parts.graphs.side / TOKEN };
  }

  /** It changes no track. `next` is the frame that will follow. */
  async locate(
    frame: number,
    objects: ObjectId[],
    { next, searchesLater }: { next?: number; searchesLater?: boolean },
  ): Promise<Predictions> {
    const looks = this.#firstLooks(frame, objects);
    const seen = await this.#look(frame, looks, next);
    const found = this.#parts.settings.usesContinuity ? await this.#settle(frame, looks, seen, searchesLater) : seen;
    if (found.size > 0) this.#lastViews = [...new Set([...found.values()].map(({ view }) => view))];
    return found;
  }

  /** For another shot: the likeliest masks, from a search and a close look, whether or not tracking would take them. */
  async propose(frame: number, objects: ObjectId[]): Promise<Predictions> {
    const searches = objects.map((id): Look => ({ id, kind: 'search', reach: Infinity }));
    const found = await this.#look(frame, searches);
    const closer = searches.flatMap(
      (look) => nextLook(look, found.get(look.id)!, 'glimpsed', this.#trackOf(look.id).state, this.#parts) ?? [],
    );
    for (const [id, prediction] of await this.#look(frame, closer)) if (prediction.mask) found.set(id, prediction);
    return new Map([...found].map(([id, prediction]) => [id, asProposal(prediction)]));
  }

  /** Starts the encoder on the first crop that `locate` will want. */
  expect(frame: number, objects: ObjectId[]): void {
    this.#parts.cache.expect(frame, this.#framed(frame, this.#firstLooks(frame, objects))[0].view);
  }

  forget(): void {
    this.#lastViews = [];
  }

  #trackOf(id: ObjectId): Track {
    return this.#parts.tracks.get(id)!;
  }

  #firstLooks(frame: number, objects: ObjectId[]): Look[] {
    return objects.map((id) => firstLook(id, this.#trackOf(id).state, frame, this.#parts));
  }

  /** Judges what these looks saw, looks again where that calls for it, and settles claims to the same thing. */
  async #settle(frame: number, looks: Look[], seen: Predictions, searchesLater = false): Promise<Predictions> {
    const found: Predictions = new Map();
    for (let round = 1; looks.length > 0; round++) {
      const verdicts = await Promise.all(looks.map(({ id }) => this.#judge(frame, id, seen.get(id)!)));
      const further = looks.flatMap((look, index) => {
        const before = found.get(look.id);
        const own = { prediction: seen.get(look.id)!, verdict: verdicts[index] };
        // A second opinion counts only if it is the more credible.
        const isOverruled =
          look.kind === 'narrow' &&
          before?.mask &&
          (own.verdict !== 'taken' || credibilityOf(own.prediction) <= credibilityOf(before));
        const { prediction, verdict } = isOverruled ? { prediction: before, verdict: 'taken' as const } : own;
        if (verdict === 'taken') found.set(look.id, prediction);
        // A look at a mask that was cut off can only add to it. Any other overrules the looks that led to it.
        else if (look.kind !== 'widened' || !before) found.set(look.id, blanked(prediction));
        return nextLook(look, prediction, verdict, this.#trackOf(look.id).state, this.#parts) ?? [];
      });
      looks = round < MOST_LOOKS ? further.filter(({ kind }) => !searchesLater || kind !== 'search') : [];
      seen = await this.#look(frame, looks);
    }
    const claims = new Map([...found].map(([id, prediction]) => [id, this.#claimOf(id, prediction)]));
    for (const [id, rivals] of trespassers(claims)) found.set(id, { ...blanked(found.get(id)!), rivals });
    return found;
  }

  /** One that was there on the last frame has the better claim than any that comes back. */
  #claimOf(id: ObjectId, prediction: Prediction): Claimant {
    const wasThere = this.#trackOf(id).state.missing === 0;
    const isUnproven = !wasThere && prediction.objectScore <= LEAST_SCORE.lost;
    return { ...prediction, isUnproven, strength: credibilityOf(prediction) + Number(wasThere) };
  }

  #judge(frame: number, id: ObjectId, prediction: Prediction): Promise<Verdict> {
    const { clip, source, settings, references } = this.#parts;
    const { state, colours } = this.#trackOf(id);
    const entries = references.chosen(id, frame).map((reference) => references.entryOf(reference, id)!);
    const boxes = [...entries.map(({ box }) => box), state.lastBox];
    const known = [...entries.flatMap((entry) => entry.colours ?? []), ...colours];
    return judge(prediction, {
      state,
      usualSide: Math.max(...boxes.map((box) => (box ? sideOf(box) : 0))),
      leastQuality: settings.leastQuality,
      familiarity: async () => familiarity(await coloursOfPrediction(clip, source, frame, prediction), known),
    });
  }

  #framed(frame: number, looks: Look[]): Framed[] {
    const { graphs, source, settings, cache } = this.#parts;
    const cached = cache.viewsOn(frame);
    const known = [...cached, ...this.#lastViews].map(({ crop }) => crop);
    return chooseCrops(looks, source, settings, known).map((group) =>
      framed(group, { graphs, cached, last: this.#lastViews }),
    );
  }

  async #look(frame: number, looks: Look[], next?: number): Promise<Predictions> {
    const { graphs, settings, guessesAhead, cache } = this.#parts;
    const predictions: Predictions = new Map();
    const lookOf = new Map(looks.map((look) => [look.id, look]));
    const groups = this.#framed(frame, looks);
    for (const [index, { view, members }] of groups.entries()) {
      using scope = new TensorScope();
      const arriving = cache.get(frame, view);
      if (index + 1 < groups.length) cache.expect(frame, groups[index + 1].view);
      const embedding = scope.own(await arriving);
      if (guessesAhead && next !== undefined && groups.length === 1 && cache.viewsOn(next).length === 0) {
        cache.expect(next, view);
      }
      const banks = new Map<ObjectId, MemoryBank>();
      for (const { id } of members) banks.set(id, await this.#bankOf(lookOf.get(id)!, frame, view.crop));
      await mapConcurrently(members, OBJECTS_AT_ONCE, async ({ id, roi }) => {
        const output = await graphs.attendAndDecode(embedding, roi, banks.get(id)!);
        const state = settings.usesContinuity ? this.#trackOf(id).state : undefined;
        predictions.set(id, predictionOf(output, { view, roi, seen: mapBox(roi, this.#grid, view.crop) }, state));
      });
    }
    return predictions;
  }

  async #bankOf({ id, kind }: Look, frame: number, crop: Box): Promise<MemoryBank> {
    const { settings, references, given } = this.#parts;
    const { state, memory } = this.#trackOf(id);
    const entries: MemoryEntry[] = [];
    for (const reference of references.chosen(id, frame)) {
      entries.push(await given.entryFor(id, reference, crop, state.lastBox));
    }
    return memory.bankFor(frame, entries, kind === 'steady' ? settings.steady : settings);
  }
}
