import { DIR_INFO_HEAD, encodeString, type DirInfo, type StringEncoding } from '../../electron/shfl/structures';

/** One entry of a LIST reply. */
export const encodeDirInfo = ({ name, info }: DirInfo, encoding: StringEncoding = 'utf8'): Buffer =>
  Buffer.concat([DIR_INFO_HEAD.encode({ info }), encodeString(name, encoding)]);
