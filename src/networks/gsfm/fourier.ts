/** The 2-D discrete Fourier transform as matrix products, which is exact at any size and runs on every backend. */
import { table, type Value } from '../graph/graph.ts';

/** Each part is [1, C, n, m]. */
interface Complex {
  real: Value;
  imaginary: Value;
}

/** The symmetric matrix `gain · exp(sign · 2πi · jk / size)`, as constants of the graph that `beside` is in. */
function basis(beside: Value, size: number, sign: 1 | -1, gain = 1): Complex {
  const angle = (index: number): number =>
    (sign * 2 * Math.PI * ((Math.floor(index / size) * (index % size)) % size)) / size;
  const part = (wave: (angle: number) => number): Value =>
    beside.graph.constant(table([size, size], (index) => gain * wave(angle(index))));
  return { real: part(Math.cos), imaginary: part(Math.sin) };
}

function multiply(a: Complex, b: Complex): Complex {
  return {
    real: a.real.matMul(b.real).sub(a.imaginary.matMul(b.imaginary)),
    imaginary: a.real.matMul(b.imaginary).add(a.imaginary.matMul(b.real)),
  };
}

/** Unnormalised and not shifted: the zero frequency is at the top left. */
export function fourier(x: Value): Complex {
  const across = basis(x, x.size.width, -1);
  return multiply(basis(x, x.size.height, -1), { real: x.matMul(across.real), imaginary: x.matMul(across.imaginary) });
}

export function inverseFourier(spectrum: Complex): Complex {
  const { width, height } = spectrum.real.size;
  const across = basis(spectrum.real, width, 1, 1 / width);
  return multiply(basis(spectrum.real, height, 1, 1 / height), multiply(spectrum, across));
}
