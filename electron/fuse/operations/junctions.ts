// Requests on the link that stands for a junction, on its alias, and on the files behind it:
// see ../junction-links.ts and ../doubles.ts.
import { hasCode, ignoring } from '../../base/errors';
import { failure } from '../../vboxsf/names';
import type { Stat } from '../../vboxsf/types';
import type { FileSystem } from '../../vboxsf/file-system';
import { aliasOf, inoOfNode, isLinkNode, nameBehind } from '../junction-links';
import { ENTRY_OUT } from '../protocol';
import type { Handler, Handlers, Reply, Request } from '../request';
import type { Context } from './context';

/** `lstat`, which also finds an alias unless a real entry has that name. */
export async function findEntry(fs: FileSystem, place: { ino: number; path: string }): Promise<Stat> {
  try {
    return await fs.lstat(place);
  } catch (error) {
    const name = hasCode(error, 'ENOENT', 'ENAMETOOLONG') ? nameBehind(place.path) : undefined;
    if (name === undefined) throw error;
    const junction = { ino: place.ino, path: name };
    if (!(await fs.lstat(junction).catch(ignoring('ENOENT')))?.isJunction) throw error;
    return fs.stat(junction);
  }
}

/** Answers the LOOKUP of a file that the kernel may know by another path. */
export async function enterDouble({ mount, callers, nodes }: Context, request: Request, name: string): Promise<Reply> {
  const number = await nodes.doubles.numberFor({ parentIno: request.ino, name });
  // Asking the host may have shown that the name has a new file.
  const { ino } = await callers.trusting(request).lstat({ ino: request.ino, path: name });
  const known = mount.recall(ino);
  if (known) nodes.numbering.give(ino, known, number);
  return [ENTRY_OUT.encode(nodes.enter(request, ino, name))];
}

/** After a name has changed. Its other paths would go on showing the number of a file that has gone. */
export function forgetDoubles({ mount, nodes, notices }: Context, { ino, path }: { ino: number; path: string }): void {
  for (const node of nodes.doubles.lookalikesOf({ parentIno: ino, name: path }).keys()) {
    // It is not open, so the kernel has no pages to wait for if this notice is its last use of the node.
    if (mount.disownUnlessOpen(node)) notices.attributesNow(node);
  }
}

/** A copy of a junction's link would lead nowhere, and the program that makes it had better fail. */
export function refuseAlias(linkText: string): string {
  if (nameBehind(linkText) !== undefined && !linkText.includes('/')) throw failure('EPERM');
  return linkText;
}

/** Takes the requests on links out of the hands of the other handlers. */
export function withJunctionLinks({ mount, nodes }: Context, handlers: Handlers): Handlers {
  const attributes: Handler = ({ ino }) => [nodes.linkAttributes(inoOfNode(ino))];
  const onLinks: Handlers = {
    GETATTR: attributes,
    // As on any other link, it succeeds idly.
    SETATTR: attributes,
    ACCESS: () => [],
    READLINK({ ino }) {
      const place = mount.placeOf(inoOfNode(ino));
      const text = place && mount.names.encode(aliasOf(place.name));
      if (!text) throw failure('ESTALE');
      return [text];
    },
  };
  const routed = { ...handlers };
  for (const operation of Object.keys(onLinks) as (keyof Handlers)[]) {
    const [onLink, otherwise] = [onLinks[operation], handlers[operation]];
    if (onLink && otherwise) routed[operation] = (request) => (isLinkNode(request.ino) ? onLink : otherwise)(request);
  }
  return routed;
}
