/** HDR (PQ and HLG, as in ITU-R BT.2100) to sRGB. The curve is fixed, so that brightness never pumps between frames. */
import { clamp } from '../../base/geometry.ts';
import type { ColourTags } from './picture.ts';

interface ToneMapper {
  /** The code of a full signal. */
  peakCode: number;
  /** A row of R'G'B' codes to sRGB, both with a step of 4. */
  map(signal: Int32Array, out: Uint8ClampedArray): void;
}

const PEAK_CODE = 1023;
/** In nits: HDR's reference white (BT.2408), and the display that HLG is rendered for. */
const REFERENCE_WHITE = 203;
const HLG_PEAK = 1000;
/** Light up to this share of reference white is kept as it is. What is brighter shares the rest of the range. */
const KNEE = 0.5;
const LIGHT_STEPS = 4095;

const BT2020_TO_BT709 = [1.6605, -0.5876, -0.0728, -0.1246, 1.1329, -0.0083, -0.0182, -0.1006, 1.1187];
const IDENTITY = [1, 0, 0, 0, 1, 0, 0, 0, 1];

function pqToNits(signal: number): number {
  const power = signal ** (1 / 78.84375);
  return 10_000 * (Math.max(power - 0.8359375, 0) / (18.8515625 - 18.6875 * power)) ** (1 / 0.1593017578125);
}

/** Scene light, 0 to 1. */
function hlgToScene(signal: number): number {
  return signal <= 0.5 ? signal ** 2 / 3 : (Math.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12;
}

function lightToSrgb(light: number): number {
  return light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055;
}

function tabulate(steps: number, curve: (share: number) => number): Float32Array {
  return Float32Array.from({ length: steps + 1 }, (_, step) => curve(step / steps));
}

export function toneMapper({ transfer, primaries }: ColourTags): ToneMapper {
  const isHlg = transfer === 'hlg';
  const toLight = tabulate(PEAK_CODE, isHlg ? hlgToScene : (signal) => pqToNits(signal) / REFERENCE_WHITE);
  // HLG's system gamma of 1.2 acts on luminance.
  const hlgGain = tabulate(LIGHT_STEPS, (luminance) => (luminance ** 0.2 * HLG_PEAK) / REFERENCE_WHITE);
  const toSrgb = tabulate(LIGHT_STEPS, (light) => 255 * lightToSrgb(light));
  const gamut = primaries === 'bt709' ? IDENTITY : BT2020_TO_BT709;
  const encode = (light: number) => toSrgb[(clamp(light, 0, 1) * LIGHT_STEPS + 0.5) | 0];

  function map(signal: Int32Array, out: Uint8ClampedArray): void {
    for (let at = 0; at < signal.length; at += 4) {
      const r = toLight[clamp(signal[at], 0, PEAK_CODE)];
      const g = toLight[clamp(signal[at + 1], 0, PEAK_CODE)];
      const b = toLight[clamp(signal[at + 2], 0, PEAK_CODE)];
      let gain = isHlg ? hlgGain[((0.2627 * r + 0.678 * g + 0.0593 * b) * LIGHT_STEPS) | 0] : 1;
      const red = gamut[0] * r + gamut[1] * g + gamut[2] * b;
      const green = gamut[3] * r + gamut[4] * g + gamut[5] * b;
      const blue = gamut[6] * r + gamut[7] * g + gamut[8] * b;
      // One gain for all three keeps the hue.
      const excess = Math.max(red, green, blue) * gain - KNEE;
      if (excess > 0) gain *= (KNEE + excess / (1 + excess / (1 - KNEE))) / (KNEE + excess);
      out[at] = encode(red * gain);
      out[at + 1] = encode(green * gain);
      out[at + 2] = encode(blue * gain);
    }
  }
  return { peakCode: PEAK_CODE, map };
}
