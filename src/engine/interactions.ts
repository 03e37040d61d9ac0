import { InputError } from '../base/errors.ts';
import { fitWithin, type Point, type Size } from '../base/geometry.ts';
import type { Job } from '../base/job.ts';
import { cropMask, matteOfMasks, resizeMask, uncrop, without } from '../masks/cropped.ts';
import { resizeLabels } from '../masks/label-map.ts';
import { resizePlane } from '../masks/resample.ts';
import type { CroppedMask, Matte, Plane, RgbaImage } from '../masks/types.ts';
import type { ClickNetwork, ClickView, Prompt } from '../networks/contract.ts';
import { lookAlikesIn } from '../vos/interaction/exemplar.ts';
import { InteractionSession } from '../vos/interaction/session.ts';
import type { InteractionRequest, InteractionResult, LookAlikeRequest } from './contract.ts';
import type { EngineClip } from './tracking.ts';

/** Interactions work on a picture of at most this longer side, so that a click on 8K footage stays quick. */
const LONGEST_SIDE = 2048;
const PREVIEW_SIDE = 768;

function scalePoint({ x, y }: Point, from: Size, to: Size): Point {
  return { x: (x * to.width) / from.width, y: (y * to.height) / from.height };
}

function scalePrompt(prompt: Prompt, from: Size, to: Size): Prompt {
  const scale = (point: Point): Point => scalePoint(point, from, to);
  if (prompt.kind === 'click') return { ...prompt, at: scale(prompt.at) };
  if (prompt.kind === 'scribble') return { ...prompt, points: prompt.points.map(scale) };
  const { x: width, y: height } = scale({ x: prompt.box.width, y: prompt.box.height });
  return { ...prompt, box: { ...scale(prompt.box), width, height } };
}

function above({ width, height, data }: Plane, threshold: number): Matte {
  const matte = new Uint8Array(data.length);
  for (let i = 0; i < data.length; i++) if (data[i] > threshold) matte[i] = 255;
  return { width, height, data: matte };
}

interface Current {
  key: number;
  network: ClickNetwork;
  session: InteractionSession;
  /** The prompts that another network answered, before this session began from their result. */
  skipped: number;
}

/** Runs the interaction in progress, between source pixels and the click networks. */
export class EngineInteractions {
  #current?: Current;
  /** The same object for the same frame, by which a network knows that it has encoded it. */
  #picture?: { clip: EngineClip; frame: number; image: RgbaImage };

  async interact(
    job: Job,
    clip: EngineClip,
    network: ClickNetwork,
    request: InteractionRequest,
  ): Promise<InteractionResult> {
    job.signal.throwIfAborted();
    const size = fitWithin(clip.shape, LONGEST_SIDE);
    const { session, skipped } = await this.#sessionFor(clip, size, network, request);
    const prompts = request.prompts.slice(skipped).map((prompt) => scalePrompt(prompt, clip.shape, size));
    const settings = { ...network.defaults, ...request.settings };
    const probabilities = await session.apply(prompts, settings, job.signal);
    return { ...above(resizePlane(probabilities, clip.shape), settings.threshold), extent: session.extent };
  }

  async preview(clip: EngineClip, network: ClickNetwork, frame: number, at?: Point): Promise<Matte | undefined> {
    if (!network.previews) return undefined;
    const picture = await this.#pictureOf(clip, frame);
    const view = await network.look(picture, false, network.defaults);
    try {
      const logits = at && (await view.preview?.(scalePoint(at, clip.shape, picture)));
      return logits && above(resizePlane(logits, fitWithin(picture, PREVIEW_SIDE)), 0);
    } finally {
      view.dispose();
    }
  }

  async lookAlikes(
    job: Job,
    clip: EngineClip,
    network: ClickNetwork,
    { frame, example, taken }: LookAlikeRequest,
  ): Promise<CroppedMask[]> {
    job.advance('Looking for more', 0, 1);
    const picture = await this.#pictureOf(clip, frame);
    const view = await network.look(picture, false, network.defaults);
    try {
      if (!view.embedding || !view.readings)
        throw new InputError('Only SAM can find look-alikes, and it is not there.');
      const matteOf = (masks: CroppedMask[]): Matte =>
        matteOfMasks(
          masks.flatMap((mask) => resizeMask(mask, clip.shape, picture) ?? []),
          picture,
        );
      const known = [example, ...taken];
      for (const { logits } of await lookAlikesIn(
        job,
        view as Required<ClickView>,
        matteOf([example]),
        matteOf(known),
      )) {
        const shape = cropMask(above(resizePlane(logits, clip.shape), 0));
        const mask = known.reduce((left, other) => without(left, other), shape);
        if (mask) known.push(mask);
      }
      return known.slice(1 + taken.length);
    } finally {
      view.dispose();
    }
  }

  end(): void {
    this.#current?.session.dispose();
    this.#current = undefined;
  }

  async #pictureOf(clip: EngineClip, frame: number): Promise<RgbaImage> {
    if (this.#picture?.clip !== clip || this.#picture.frame !== frame) {
      this.#picture = {
        clip,
        frame,
        image: await clip.access.pixels(frame, { size: fitWithin(clip.shape, LONGEST_SIDE) }),
      };
    }
    return this.#picture.image;
  }

  async #sessionFor(
    clip: EngineClip,
    size: Size,
    network: ClickNetwork,
    request: InteractionRequest,
  ): Promise<Current> {
    const { frame, interaction: key, prompts } = request;
    const current = this.#current;
    if (current?.key === key && current.network === network && current.skipped < prompts.length) return current;
    this.end();
    const skipped = current?.key === key ? prompts.length - 1 : 0;
    const mask = resizeLabels(uncrop(skipped > 0 ? request.latest : request.start, clip.shape), size);
    const session = new InteractionSession({ network, picture: await this.#pictureOf(clip, frame), mask });
    return (this.#current = { key, network, session, skipped });
  }
}
