import type { Explanation } from '../base/explain';

/** Of why the trash does not take an entry. Any other obstacle would stop a delete too, and is for the job to report. */
export const lacksTrash = (obstacle: Explanation | undefined): boolean =>
  obstacle?.code === 'ENOTSUP' || obstacle?.code === 'EINVAL';
