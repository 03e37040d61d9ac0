/**
 * A stand-in for SAM whose mask depends on its references and on its last mask, so that mistakes persist as they do
 * in the real one. A thing is a red level. It keeps to the things of its last mask, as far as some reference has them.
 */
import { cropPlane, mapPlane } from '../../src/masks/resample.ts';

export const newTemper = () => ({
  /** By frame, the thing that it takes in place of another. */
  strays: {} as Record<number, [from: number, to: number]>,
  /** By frame and thing. */
  iou: (_frame: number, _things: number[]) => 0.9,
  /** Whether it misses the object, given the frame, and whether it remembers a mask of the frames just before. */
  misses: (_frame: number, _hasRecent: boolean) => false,
  /** The frame on which it goes back to its nearest reference, but only in a pass that has run up to it. */
  regains: -1,
  /** Told how many recent frames each mask is made from. */
  recalls: (_frame: number, _things: number[], _recent: number): unknown => undefined,
  /** The frame and things of each mask that it was asked for. */
  tracked: [] as [frame: number, things: number[]][],
});

/** The green level of a picture is its frame. */
export function driftingSam(runtime, side: number, temper: ReturnType<typeof newTemper>) {
  const whole = { x: 0, y: 0, width: side / 16, height: side / 16 };
  const levelsIn = async ({ coarse }, { x, y, width, height }, step: number) => {
    const all = { width: side, height: side, data: await coarse.read() };
    const part = cropPlane(all, { x: 16 * x, y: 16 * y, width: 16 * width, height: 16 * height });
    const size = { width: part.width / step, height: part.height / step };
    const data = new Float32Array(size.width * size.height).map(
      (_, i) =>
        part.data[
          (Math.floor(i / size.width) * step + (step >> 1)) * part.width + (i % size.width) * step + (step >> 1)
        ],
    );
    return { ...size, data };
  };
  const thingsIn = async ({ values }) => [...(await values.read())].filter(Boolean);
  async function propose(features, area, things: number[], iou: number) {
    // A lower level claims more strongly, so that two objects on one thing have a winner.
    const logit = 9 - Math.min(...things) / 100;
    const logits = mapPlane(await levelsIn(features, area, 4), (level) => (things.includes(level) ? logit : -8));
    const candidate = { logits, iou, pointer: () => new Float32Array(1) };
    return {
      singleMask: candidate,
      multimask: [candidate, candidate, candidate],
      objectScore: logits.data.some((one) => one > 0) ? 9 : -9,
    };
  }
  return {
    side,
    partHolding: () => whole,
    async encodeImage({ data }) {
      const levels = new Float32Array(side * side);
      for (let i = 0; i < levels.length; i++) levels[i] = data[4 * i];
      const coarse = runtime.tensor(levels, [side, side]);
      return { coarse, middle: coarse.retain(), fine: runtime.tensor(Float32Array.of(data[1]), [1, 1]) };
    },
    async attendAndDecode(features, area, { references, recent }) {
      const [frame] = await features.fine.read();
      const taught = await Promise.all(references.map(thingsIn));
      const [from, to] = temper.strays[frame] ?? [];
      const lures = Object.values(temper.strays).map(([, lure]) => lure);
      const last = recent.length > 0 ? await thingsIn(recent[0]) : [];
      const kept = last.filter((thing) => [...taught.flat(), ...lures].includes(thing));
      const regains = frame === temper.regains && recent.length > 1;
      const things = (kept.length > 0 && !regains ? kept : taught[0]).map((thing) => (thing === from ? to : thing));
      temper.tracked.push([frame, things]);
      temper.recalls(frame, things, recent.length);
      return propose(features, area, temper.misses(frame, recent.length > 0) ? [] : things, temper.iou(frame, things));
    },
    /** A click selects the thing under it, and a box the one at its centre. */
    async decode(features, points) {
      const levels = await levelsIn(features, whole, 1);
      const at = ({ x, y }) => levels.data[Math.floor(y * side) * side + Math.floor(x * side)];
      const under = (label: string) => points.filter((point) => point.label === label).map((point) => point.at);
      const centres = under('boxStart').map(({ x, y }, i) => ({
        x: (x + under('boxEnd')[i].x) / 2,
        y: (y + under('boxEnd')[i].y) / 2,
      }));
      const refused = under('negative').map(at);
      const things = [...under('positive'), ...centres].map(at).filter((thing) => thing && !refused.includes(thing));
      return propose(features, whole, things, 0.9);
    },
    async encodeMemory(features, area, mask) {
      const balance = new Float32Array(256);
      const { data } = await levelsIn(features, area, 1);
      for (let i = 0; i < data.length; i++) balance[data[i]] += mask.data[i] - 0.5;
      const things = [...balance.keys()].filter((level) => level > 0 && balance[level] > 0);
      return { roi: area, values: runtime.tensor(Float32Array.from([0, ...things]), [1, things.length + 1]) };
    },
    pointerOf: async () => new Float32Array(1),
    warmUp: async () => {},
    dispose: async () => {},
  };
}
