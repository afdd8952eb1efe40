// Looking for trashes on the guest's mounts. One whose server has gone may never answer, and must not hide the others.
import { systemClock } from '../../base/clock';
import { isLocalDisk } from '../../base/local-disks';
import { guestMounts } from '../../volumes/guest/mounts';
import { refusal } from '../work/failures';
import type { TrashCan } from './trash-can';

const PATIENCE_MS = 2000;
/** Mounts that hold no files of users, or that mount something when looked at. */
const SYSTEM_TYPES =
  /^(autofs|proc|sysfs|cgroup2?|dev\w+|binfmt_misc|(debug|trace|security|config|squash|ns|hugetlb)fs|mqueue|bpf|pstore|fusectl|fuse\.(portal|gvfsd-fuse))$/;

const silent = (path: string) =>
  refusal('ETIMEDOUT', 'read the trash of', { share: null, path }, 'It does not answer.', 'Check its connection.');

export class MountedCans {
  readonly #look: (point: string) => Promise<TrashCan[]>;
  /** A look that hangs keeps a thread of the pool, so no mount gets a second one meanwhile. */
  readonly #underWay = new Map<string, Promise<TrashCan[]>>();

  constructor(look: (point: string) => Promise<TrashCan[]>) {
    this.#look = look;
  }

  /** All mounts are asked at once. */
  async byMount(): Promise<PromiseSettledResult<TrashCan[]>[]> {
    const mounts = (await guestMounts()).filter(({ type }) => !SYSTEM_TYPES.test(type));
    return Promise.allSettled(
      mounts.map((mount) => (isLocalDisk(mount) ? this.#look(mount.point) : this.#lookBriefly(mount.point))),
    );
  }

  #lookBriefly(point: string): Promise<TrashCan[]> {
    const answer =
      this.#underWay.get(point) ??
      new Promise<TrashCan[]>((resolve, reject) => {
        const cancel = systemClock.after(PATIENCE_MS, () => reject(silent(point)));
        const end = (): void => {
          cancel();
          this.#underWay.delete(point);
        };
        this.#look(point).finally(end).then(resolve, reject);
      });
    this.#underWay.set(point, answer);
    return answer;
  }
}
