import type { ProjectJob } from '../open-project.ts';
import type { ReviewApi } from './contract.ts';

export function reviewCalls(_projectJob: ProjectJob): ReviewApi {
  return {};
}
