import type { ProjectJob } from '../open-project.ts';
import type { AttributeApi } from './contract.ts';

export function attributeCalls(_projectJob: ProjectJob): AttributeApi {
  return {};
}
