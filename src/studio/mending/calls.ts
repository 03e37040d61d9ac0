import type { ProjectJob } from '../open-project.ts';
import type { MendingApi } from './contract.ts';

export function mendingCalls(_projectJob: ProjectJob): MendingApi {
  return {};
}
