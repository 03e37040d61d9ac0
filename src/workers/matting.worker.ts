import { expose } from '../base/rpc.ts';
import { STEPS } from '../matting/solver.ts';
import { holdLifeline } from './lifeline.ts';

expose(STEPS);
holdLifeline();
