// The engine, served to the kernel. Behaviour belongs to the engine. This layer translates, and adds only what the
// kernel needs: inode numbers (numbering.ts), true sizes (kernel-size.ts), bound files (bound-files.ts) and inotify
// events for changes on the host (events/change-events.ts).
//
// Caching
//   The kernel keeps names and attributes for what is left of the engine's ttl, and clean pages until the file changes.
//   A change that did not come through the kernel reaches it as a notice.
//
// Deadlock
//   This thread never touches the mount, not even by starting a program there: `spawn` waits for the child's exec.
//   No request that holds a lock waits for a notice (notices.ts).
//   No other thread of ours waits long for an answer (dispatcher.ts).
import { toFsError } from '../base/errors';
import type { Mount } from '../vboxsf/mount';
import { Callers } from './callers';
import type { Device } from './device';
import { Dispatcher } from './dispatcher';
import { ChangeEvents } from './events/change-events';
import type { MountSite } from './events/replays';
import { NumbersByName } from './inode-numbers';
import { KernelSize } from './kernel-size';
import { tellingOfLinkRefusals } from './link-refusals';
import { Nodes } from './nodes';
import { Notices } from './notices';
import { OpenFiles, type Witness } from './open-files';
import { attributeOperations } from './operations/attributes';
import type { Context } from './operations/context';
import { directoryOperations } from './operations/directories';
import { fileOperations } from './operations/files';
import { initOperation } from './operations/init';
import { withJunctionLinks } from './operations/junctions';
import { nameOperations } from './operations/names';
import { withReadOnlyOption } from './operations/read-only';
import { Spellings } from './operations/spellings';
import { Readers } from './readers';
import { Request } from './request';

export interface ServerSettings extends Witness {
  /** Whether users other than ours reach the mount. */
  isOpenToOthers: boolean;
  /** Whether the kernel checks modes too. */
  checksModes: boolean;
  site: MountSite;
  /** Holds what an earlier mount of the share has left, and what this one leaves for the next. */
  numbersByName?: NumbersByName;
  /** The last step, once every file is closed. It must not reject. */
  onEnd?: () => Promise<void>;
  /** How many inodes the kernel may remember. */
  maxNodes?: number;
}

export class Server {
  readonly #device: Device;
  /** Resolves when the kernel has let go and every file is closed. */
  readonly ended: Promise<void>;
  readonly #context: Context;
  readonly #dispatcher: Dispatcher;
  readonly #events: ChangeEvents;

  constructor(mount: Mount, device: Device, settings: ServerSettings) {
    const { isOpenToOthers, onProblem, numbersByName = new NumbersByName(), maxNodes = 100_000 } = settings;
    this.#device = device;
    const callers = new Callers(mount);
    const files = new OpenFiles(settings);
    const isOpen = (ino: number) => files.anyOf(ino) !== undefined;
    const onGrowth = () => notices.shed(maxNodes);
    const nodes = new Nodes(mount, { isOpenToOthers, numbersByName, isOpen, onGrowth });
    const notices: Notices = new Notices(mount, device, nodes, isOpen, (ino) => this.#dispatcher.isQuiet(ino));
    const [readers, kernelSize] = [new Readers(mount), new KernelSize(nodes, notices)];
    const context = (this.#context = { mount, callers, nodes, notices, files, readers, kernelSize });
    const spellings = new Spellings(context);
    const events = (this.#events = new ChangeEvents(context, settings.site, onProblem));
    const guardsPipes = isOpenToOthers && !settings.checksModes;
    const handlers = {
      ...initOperation(context),
      ...tellingOfLinkRefusals(nameOperations(context, spellings, guardsPipes), onProblem),
      ...attributeOperations(context),
      ...directoryOperations(context, (request, listing) => events.noteListing(request, listing)),
      ...fileOperations(context),
    };
    const forPrograms = withReadOnlyOption(mount, spellings.around(withJunctionLinks(context, handlers)));
    this.#dispatcher = new Dispatcher(device, events.around(forPrograms), onProblem);
    this.ended = this.#serve(onProblem).then(settings.onEnd);
  }

  /** Hands the host all that programs have written, through mappings too. */
  async flush(): Promise<void> {
    const { mount, notices, files } = this.#context;
    await Promise.all(files.inodes().map((ino) => notices.inode(ino, 'data')));
    await mount.sync();
  }

  /** To be called after a remount. */
  optionsChanged(): Promise<void> {
    this.#events.followOptions();
    return this.#context.notices.everything();
  }

  /** No replay of an event keeps the mount busy while `work` runs. */
  whileIdle<T>(work: () => Promise<T>): Promise<T> {
    return this.#events.whileIdle(work);
  }

  /** Hangs up on the kernel, whoever still uses the mount. */
  async stop(): Promise<void> {
    await this.#hangUp();
    await this.ended;
  }

  async #hangUp(): Promise<void> {
    this.#dispatcher.refuseAll();
    this.#events.end();
    await this.#context.notices.stop();
    this.#device.close();
  }

  async #serve(onProblem: ServerSettings['onProblem']): Promise<void> {
    const { mount, callers, nodes, notices, files } = this.#context;
    const stopTelling = mount.onChange((change) => {
      if (callers.made(change.origin)) return this.#events.noteOwnChange(change);
      notices.tell(change);
      this.#events.noteOtherChange(change);
    });
    await this.#device.listen((message) => {
      try {
        void this.#dispatcher.dispatch(new Request(message, mount.names));
      } catch (error) {
        onProblem(toFsError(error, { operation: 'understand the kernel' }));
      }
    });
    stopTelling();
    await this.#hangUp();
    await files.closeAll();
    nodes.forgetAll();
  }
}
