import { Stopwatch } from '../base/stopwatch.ts';
import type { TrackerGraphs } from '../networks/contract.ts';
import type { SamGraphs } from '../networks/sam/contract.ts';
import type { Runtime } from '../runtime/contract.ts';
import type { ClipAccess, TimedStage, StageTimes } from './contract.ts';

type Method = keyof TrackerGraphs | keyof SamGraphs;

/** SAM reads memory and decodes in one run. */
const STAGES: Partial<Record<Method, TimedStage>> = {
  encodeKey: 'keyEncoder',
  encodeCells: 'keyEncoder',
  expand: 'keyEncoder',
  readMemory: 'memoryRead',
  decode: 'decoder',
  encodeValue: 'valueEncoder',
  carry: 'valueEncoder',
  encodeImage: 'keyEncoder',
  attendAndDecode: 'memoryRead',
  encodeMemory: 'valueEncoder',
  pointerOf: 'valueEncoder',
};

/** Times the stages of tracking, by standing between the loop and what it calls. */
export class Profiler {
  readonly #stopwatch = new Stopwatch<TimedStage>();
  #on = false;

  /** → the times since the last call. */
  turn(on: boolean): StageTimes {
    this.#on = on;
    return this.#stopwatch.take();
  }

  time<T>(stage: TimedStage, work: () => Promise<T>): Promise<T> {
    return this.#on ? this.#stopwatch.time(stage, work) : work();
  }

  clip(access: ClipAccess): ClipAccess {
    return {
      pixels: (frame, request) => this.time('readingFrames', () => access.pixels(frame, request)),
      mask: (key) => access.mask(key),
    };
  }

  graphs<Graphs extends TrackerGraphs | SamGraphs>(runtime: Runtime, graphs: Graphs): Graphs {
    const get = (_: unknown, name: Method & keyof Graphs): unknown => {
      const member = graphs[name];
      const stage = STAGES[name];
      if (typeof member !== 'function') return member;
      if (!stage || !this.#on) return member.bind(graphs);
      return (...given: unknown[]) =>
        this.time(stage, async () => {
          const result: unknown = await Reflect.apply(member, graphs, given);
          // A GPU would otherwise charge its work to the next stage that downloads something.
          await runtime.settle();
          return result;
        });
    };
    return new Proxy(graphs, { get: get as ProxyHandler<Graphs>['get'] });
  }
}
